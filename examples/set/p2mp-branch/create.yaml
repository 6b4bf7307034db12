# The cross-connects of draft-ietf-mpls-p2mp-te-mib-08, section 6.1: one label in, two
# out, and a copy for the router itself. Hex values need their quotes.
updates:
  - path: mibgate:/lsr/in-segments/in-segment[index=0x00000015]
    value:
      config:
        if-index: 10
        label: 7
        pop-count: 1
  - path: mibgate:/lsr/out-segments/out-segment[index=0x00000432]
    value:
      config:
        if-index: 21
        push-top-label: true
        top-label: 8
  - path: mibgate:/lsr/out-segments/out-segment[index=0x00000017]
    value:
      config:
        if-index: 22
        push-top-label: true
        top-label: 9
  - path: mibgate:/lsr/cross-connects/cross-connect[index=0x37][in-segment=0x00000015][out-segment=0x00000432]
    value:
      config:
        lsp-id: "0x0102"
        label-stack: "0x00"
  - path: mibgate:/lsr/cross-connects/cross-connect[index=0x37][in-segment=0x00000015][out-segment=0x00000017]
    value:
      config:
        lsp-id: "0x0102"
        label-stack: "0x00"
  - path: mibgate:/lsr/cross-connects/cross-connect[index=0x37][in-segment=0x00000015][out-segment=0x00]
    value:
      config:
        lsp-id: "0x0102"
        label-stack: "0x00"
