"""How a calibration curve is presented."""
