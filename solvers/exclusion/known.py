"""What is known before a run: which recorded ledgers were checked in full, and which claims are false."""

# The digest of each ledger in results/exclusion. Both checkers have accepted all of its pieces.
DIGESTS = {
    "3": "1ea7b6bfa1e87a7c7642bd0cbc08933d248d09dde50ae3663c8345e9405b7738",
    "4": "8cb5c5613607ff5963a083c4525237d62fc074b063f5fc1baa513e7077989b75",
    "5": "f8056bcb613fa091255d0149de1747184f764d861515481181daa59a4df3a497",
    "6": "0fca45c50fec8071863c4e44dd537abc93532d01bf69bf25b2cfd84df0e3f268",
    "7": "4db9edfbee21cff0c752097674901c33129dd7744b14cbaa9eb7355876ef96e1",
    "8": "438e3f39568d15e4ea8458511cacddbc262c2331917125f0ad8a511745600df2",
    "9": "d164d2111ae46d1284f263824f7a2dda79aa265033da64d76627a3c39826c334",
    "10": "a8c34e3efb3315d1ee596afad3ebb0b045e65cdecbdd832fb0b0c970ea523ffd",
    "11": "573c02b69db46f09d988dd5c6c5aa66ab01d3eff08b3692e00b517b911e0a420",
    "12": "a20c870341abe9b6c6b25de1f34fc239d85807818d42b3023003474920400152",
    "13": "da29ef200cd530f6ec9f3440cbaa3d65fd14415c002532bfca9352297fbbeb9b",
    "14": "7a20b5a18c24d155635a016c76213edef129e86026515e568a31a97700fcce31",
    "8-at-1.8": "f5e28c66735c433fb8630a09f90e6d8d0ef4767e88477174fee23c454868dbe3",
    "9-at-1.8": "ba18838f8b658493b8da32e966f6c71c71200ed8c77da6b5a789df7511fd35bf",
    "10-at-1.8": "0b31e8c797008904e293249745caa5823827fe5442118fdbbae12c0786d27978",
    "11-at-1.8": "4940893cc46ffb7a9ce23598448c0311897d7bb6585a438a3b3bd24e7a96aa26",
    "15-at-2.135": "87c866017436e668ee19cb95fe557fac12a7302f2506945a3a0e6b3896a461cb",
    "12-at-1.85": "5746d97a3cfd009ec72cc5331912be135c4f65ae6cbad78ebfa474ca6d673348",
    "13-at-1.92": "fcffd16d5ae761cf4c17e9212132d950e87a2fcc861df22f35a8edc5837ce394",
    "14-at-1.99": "89daa32801d5af1da4891ea640e9aa98b4898616482476edce71991bd271486d",
    "ring-3": "560d0db4fbd310cbf5e31b3ba411bb91296362d3e6605ddba8840bb79c9e087e",
    "ring-4": "bb557bf18ee4244d83fc530fbee1375e2484440111d8d6469e77a3662949acdc",
    "ring-5": "ee74d93235e2a61b4ec8dd1ffe195cfe7aa3731a3252b30ef1ba8f490d402779",
    "ring-6-strands-2": "4b4952c0e37465707be575dd7d70d4a8c683c3e6e78275fe7826f1e8e324b538",
    "ring-7-strands-2": "f7b25d964b4606942806fb716c27f1d6d9507912a63abe000852b540332a30bb",
    "ring-8-coil-4": "e042537dd6c224e3b7914e5c1d995c6dd62e98a24ea4e5e4b4e96a9124b0b3c0",
}
# By spheres and strands, of which a knot has none: a least distance that a necklace reaches, rounded down.
REACHED = {
    (12, 0): 1.84,
    (13, 0): 1.84,
    (14, 0): 1.9857,
    (15, 0): 2.1345,
    (16, 0): 2.145,
    (5, 1): 1.973,
    (7, 2): 1.991,
    (8, 3): 1.99,
}
COILS_REACHED = {4: 1.98, 5: 2.0}  # the same round a ring of 8, by the coil's length
FEWEST_SPHERES = {0: 15, 1: 6, 2: 8, 3: 9}  # by strands: from so many on, necklaces reach the distance 2


def known_distance(spheres: int, strands: int) -> float:
    """Return a least distance that is reached by a knot, or by a ring with so many strands through it."""
    return REACHED.get((spheres, strands), 2.0 if spheres >= FEWEST_SPHERES[strands] else 0.0)
