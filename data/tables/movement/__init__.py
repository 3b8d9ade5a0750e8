"""Movement studies: tables of curves from several subjects in several conditions."""
