"""How notches are shown: a solved body, the energies round a tip, and a calibration on strain–life tests."""
