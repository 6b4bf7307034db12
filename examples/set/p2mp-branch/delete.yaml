# Removes all that create.yaml makes. The order of the paths does not matter.
deletes:
  - mibgate:/lsr/cross-connects/cross-connect[index=0x37]
  - mibgate:/lsr/in-segments/in-segment[index=0x00000015]
  - mibgate:/lsr/out-segments/out-segment[index=0x00000432]
  - mibgate:/lsr/out-segments/out-segment[index=0x00000017]
