"""The Bureau of Indian Standards' part-of-speech tags for Indian languages."""

# Each category, with the paths below it. Main and auxiliary verbs have the same four subtypes, and
# a bare one is the main verb's, which is listed first.
_TAG_SET = {
    "N": "NN NNP NNV NST",
    "PR": "PRP PRF PRL PRC PRQ PRI",
    "DM": "DMD DMR DMQ DMI",
    "V": "VM VM/VF VM/VNF VM/VINF VM/VNG VN VAUX VAUX/VF VAUX/VNF VAUX/VINF VAUX/VNG VAUX/VNP",
    "JJ": "",
    "RB": "",
    "PSP": "",
    "CC": "CCD CCS CCS/UT",
    "RP": "RPD CL INJ INTF NEG",
    "QT": "QTF QTC QTO",
    "RD": "RDF SYM PUNC UNK ECH",
}


def full_paths() -> dict[str, str]:
    """Map each way of writing a tag to its full path: VF, VM_VF and V_VM_VF to V__VM__VF."""
    mapping: dict[str, str] = {}
    for category, below in _TAG_SET.items():
        for levels in [category], *([category, *path.split("/")] for path in below.split()):
            for start in range(len(levels)):
                for separator in "__", "_", "-":
                    mapping.setdefault(separator.join(levels[start:]), "__".join(levels))
    return mapping
