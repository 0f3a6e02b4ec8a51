"""Which test plan is the cheapest that meets the limits? Start at `study`."""
