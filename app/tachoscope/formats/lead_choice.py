"""Which channels of a file are ECG leads: by their names, or else by their look."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tachoscope.formats.channels import (
    SignalChannel,
    find_channel,
    is_doubtful_lead,
    is_ecg_name,
    is_other_quantity,
    is_standard_lead,
    listed,
    millivolts_per,
    names_another_signal,
)
from tachoscope.formats.likeness import are_of_one_heart, spike_times_s
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.recording import Alternatives

SLOWEST_LEAD_HZ = 50.0


@dataclass(frozen=True)
class LeadChoice:
    indices: list[int]
    first: int
    assumption: str | None = None


def choose_leads(channels: Sequence[SignalChannel], options: ReadOptions) -> LeadChoice:
    """The channels' names must be distinct."""
    possible = [index for index, channel in enumerate(channels) if _could_be_lead(channel)]
    named = [index for index in possible if is_ecg_name(channels[index].name)]
    if any(is_standard_lead(channels[index].name) for index in named):
        named = [index for index in possible if index in named or is_doubtful_lead(channels[index].name)]
    if options.channel is not None:
        chosen = find_channel([channel.name for channel in channels], options.channel)
        # Whoever passes over the named leads does not want beats from them.
        return LeadChoice(named if chosen in named else [chosen], chosen)
    if named:
        return LeadChoice(named, named[0])
    return _choose_by_look(channels, possible, options)


def _choose_by_look(channels: Sequence[SignalChannel], possible: list[int], options: ReadOptions) -> LeadChoice:
    unexplained = [index for index in possible if not names_another_signal(channels[index].name)]
    if len(channels) == 1 and unexplained and (millivolts_per(channels[0].unit) or options.kind == "ecg"):
        return LeadChoice([0], 0, f"The only channel, {channels[0].name}, was taken to be the ECG.")
    spikes_s = {
        index: times_s
        for index in unexplained
        if (times_s := spike_times_s(channels[index].load(), channels[index].rate_hz, options.heart_speed)) is not None
    }
    alike = list(spikes_s)
    names = [channel.name for channel in channels]
    alike_names = listed([names[index] for index in alike])
    if alike and all(are_of_one_heart(spikes_s[alike[0]], spikes_s[index]) for index in alike[1:]):
        verb = "looks" if len(alike) == 1 else "look"
        return LeadChoice(alike, alike[0], f"No channel is named as an ECG; {alike_names} {verb} like one.")
    if alike:
        problem = f"Several channels look like an ECG, but their beats differ: {alike_names}."
    elif slow := [each for each in channels if is_ecg_name(each.name) and each.rate_hz < SLOWEST_LEAD_HZ]:
        problem = f"{slow[0].name} is sampled at {slow[0].rate_hz:g} Hz, which is too slow to time beats."
    else:
        problem = f"No channel is named as an ECG or looks like one. The channels are: {listed(names)}."
    likely = alike or unexplained or possible
    raise AmbiguousInput(
        problem,
        "--channel with the name of the ECG",
        {names[index]: replace(options, channel=names[index]) for index in likely},
        Alternatives(channels=tuple(names)),
    )


def _could_be_lead(channel: SignalChannel) -> bool:
    return channel.rate_hz >= SLOWEST_LEAD_HZ and not is_other_quantity(channel.unit)
