# The WAN router stands for a network that is not ours.
exclude-files: [wan.cfg]
