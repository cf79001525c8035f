"""What a dispatch problem and its answer are. Power is in MW and cost in $/h."""
