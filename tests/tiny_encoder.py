"""Tiny encoders and tokenisers, made on the spot, so that the tests download nothing."""

from string import ascii_letters, digits, punctuation

import torch
import transformers
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

SPECIAL = ["[UNK]", "[PAD]", "[CLS]", "[SEP]"]
WINDOW = 48


def save_encoder(folder, words=(), *, family="bert", labels=None, size=16):
    """Save a network with random weights. With `labels`, it is a token classifier.

    Its tokeniser knows `words` whole, and spells others by their letters.
    """
    letters = ascii_letters + digits + punctuation
    pieces = dict.fromkeys([*SPECIAL, *letters, *(f"##{letter}" for letter in letters), *words])
    tokenizer = Tokenizer(models.WordPiece({piece: i for i, piece in enumerate(pieces)}))
    tokenizer.normalizer = normalizers.BertNormalizer(lowercase=False)
    tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    tokenizer.post_processor = processors.BertProcessing(("[SEP]", 3), ("[CLS]", 2))
    names = zip(["unk_token", "pad_token", "cls_token", "sep_token"], SPECIAL, strict=True)
    wrapped = transformers.PreTrainedTokenizerFast(tokenizer_object=tokenizer, **dict(names))
    wrapped.save_pretrained(folder)

    config = transformers.AutoConfig.for_model(
        family,
        vocab_size=len(pieces),
        hidden_size=size,
        intermediate_size=size,
        num_hidden_layers=1,
        num_attention_heads=2,
        max_position_embeddings=WINDOW,
        pad_token_id=1,
        initializer_range=size**-0.5,  # large enough for a word's neighbours to matter
    )
    maker = transformers.AutoModel
    if labels:
        config.id2label = dict(enumerate(labels))
        maker = transformers.AutoModelForTokenClassification
    with torch.random.fork_rng():
        torch.manual_seed(0)
        maker.from_config(config).save_pretrained(folder)
    return folder
