"""What lets an object show itself in a notebook, without its package knowing `fspm.view`."""


class Displayed:
    __slots__ = ()
