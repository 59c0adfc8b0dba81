"""The chapter's equations, regenerated and judged: ``python -m derivations``.

The chapter is chapter 4 of S. J. Orfanidis, Applied Optimum Signal Processing (2018). A printed
formula is only ever the thing that is checked; every result comes from the library.
"""
