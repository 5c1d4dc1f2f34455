"""Plants, designs and results as plain numbers, and the checker that holds one to the other."""
