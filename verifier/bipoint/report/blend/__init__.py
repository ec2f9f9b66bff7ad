"""The sections and pictures for a blend of partitions."""
