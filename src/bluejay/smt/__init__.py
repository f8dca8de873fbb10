"""Terms over integers and booleans, and the solver that finds values for them."""
