"""The search for a distribution that meets some relations between entropies."""
