"""The sections and pictures for the NLP of one partition, or of a layer of partitions."""
