"""``--model auto``: the correlation that an expert would publish, and why."""
