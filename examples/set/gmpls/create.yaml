# The bidirectional GMPLS LSP of RFC 4803, section 6, at a transit router.
updates:
  - path: mibgate:/lsr/gmpls-labels/label[interface=12][index=1][subindex=0]
    value:
      config:
        type: FREEFORM
        freeform: "0x123456789abcdef0"
  - path: mibgate:/lsr/gmpls-labels/label[interface=13][index=1][subindex=0]
    value:
      config:
        type: FREEFORM
        freeform: "0xfedcba9876543210"
  - path: mibgate:/lsr/in-segments/in-segment[index=0x00000015]
    value:
      config:
        if-index: 12
        label: 0
        label-row: /lsr/gmpls-labels/label[interface=12][index=1][subindex=0]
        pop-count: 1
      gmpls:
        config: {direction: FORWARD}
  - path: mibgate:/lsr/out-segments/out-segment[index=0x00000012]
    value:
      config:
        if-index: 13
        push-top-label: true
        top-label: 0
        top-label-row: /lsr/gmpls-labels/label[interface=13][index=1][subindex=0]
      gmpls:
        config: {direction: FORWARD}
  - path: mibgate:/lsr/cross-connects/cross-connect[index=0x01][in-segment=0x00000015][out-segment=0x00000012]
    value:
      config:
        lsp-id: "0x0102"
        label-stack: "0x00"
  - path: mibgate:/lsr/in-segments/in-segment[index=0x00000016]
    value:
      config:
        if-index: 13
        label: 0
        label-row: /lsr/gmpls-labels/label[interface=13][index=1][subindex=0]
        pop-count: 1
      gmpls:
        config: {direction: REVERSE}
  - path: mibgate:/lsr/out-segments/out-segment[index=0x00000013]
    value:
      config:
        if-index: 12
        push-top-label: true
        top-label: 0
        top-label-row: /lsr/gmpls-labels/label[interface=12][index=1][subindex=0]
      gmpls:
        config: {direction: REVERSE}
  - path: mibgate:/lsr/cross-connects/cross-connect[index=0x01][in-segment=0x00000016][out-segment=0x00000013]
    value:
      config:
        lsp-id: "0x0102"
        label-stack: "0x00"
