"""Campbell, Pflueger and Viceira (2015): monetary policy, habit and bond risk."""
