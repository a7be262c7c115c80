"""The files that airsmodis itself writes."""
