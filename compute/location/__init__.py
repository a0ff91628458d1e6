"""Single-event location, and Vp/Vs from the Wadati diagram."""
