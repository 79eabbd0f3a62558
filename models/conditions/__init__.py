"""What a problem asks of a necklace beyond its knot. Each is stated once, and every reader evaluates that."""
