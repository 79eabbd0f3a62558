# A bead-spring ring in a pore: bonds of 0.97 diameters, no bend sharper than 120 degrees, a tube 8 across.
knot: 5_2
bond_ratio: 0.97
least_angle: 120
tube: 8
