"""Problems that are no games: convex sets, terms and operators on plain numpy vectors."""
