"""The deep CRF: a pretrained encoder scores each word's tags. Only this folder imports torch."""
