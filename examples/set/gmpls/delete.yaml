# Removes all that create.yaml makes. The order of the paths does not matter.
deletes:
  - mibgate:/lsr/cross-connects/cross-connect[index=0x01]
  - mibgate:/lsr/in-segments/in-segment[index=0x00000015]
  - mibgate:/lsr/in-segments/in-segment[index=0x00000016]
  - mibgate:/lsr/out-segments/out-segment[index=0x00000012]
  - mibgate:/lsr/out-segments/out-segment[index=0x00000013]
  - mibgate:/lsr/gmpls-labels/label[interface=12][index=1][subindex=0]
  - mibgate:/lsr/gmpls-labels/label[interface=13][index=1][subindex=0]
