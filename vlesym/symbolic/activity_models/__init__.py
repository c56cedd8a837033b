"""The activity models, one to a file, and the table that lists them.

The file of ``van-laar`` is ``van_laar.py``. Its docstring documents the public class, and its
``FAMILY`` holds the rest. The table imports none of them, so that a list of names needs no SymPy.
"""

CLASS_NAMES = {
    "nrtl": "NRTL",
    "wilson": "Wilson",
    "uniquac": "UNIQUAC",
    "margules": "Margules",
    "van-laar": "VanLaar",
    "redlich-kister": "RedlichKister",
    "legendre": "Legendre",
    "pade": "Pade",
    "flory-huggins": "FloryHuggins",
    "scatchard-hildebrand": "ScatchardHildebrand",
    "uniquac-q-prime": "UNIQUACQPrime",
}
"""Each model's name on the command line, and that of its class in ``vlesym``."""
