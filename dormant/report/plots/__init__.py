"""Each result's plots. `dormant.plots` exports them."""
