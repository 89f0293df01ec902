<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tachoscope-review">
    <comment>Tachoscope review</comment>
    <icon name="tachoscope"/>
    <glob pattern="*.tacho"/>
  </mime-type>
  <mime-type type="application/x-tachoscope-study">
    <comment>Tachoscope study</comment>
    <icon name="tachoscope"/>
    <glob pattern="*.tachostudy"/>
  </mime-type>
</mime-info>
