"""The Stages tab: the stages, their indices and Poincaré plots, and the response to a manoeuvre."""
