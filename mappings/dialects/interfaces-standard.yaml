# IF-MIB, RFC 2863. It has no probe: every agent is taken to have it.
family: interfaces
dialect: standard
module: IF-MIB
root: 1.3.6.1.2.1

names:
  admin-status: {1: UP, 2: DOWN, 3: TESTING}
  oper-status: {1: UP, 2: DOWN, 3: TESTING, 4: UNKNOWN, 5: DORMANT, 6: NOT_PRESENT, 7: LOWER_LAYER_DOWN}
  if-type: {1: other, 2: regular1822, 3: hdh1822, 4: ddnX25, 5: rfc877x25, 6: ethernetCsmacd, 7: iso88023Csmacd,
    8: iso88024TokenBus, 9: iso88025TokenRing, 10: iso88026Man, 11: starLan, 12: proteon10Mbit, 13: proteon80Mbit,
    14: hyperchannel, 15: fddi, 16: lapb, 17: sdlc, 18: ds1, 19: e1, 20: basicISDN, 21: primaryISDN,
    22: propPointToPointSerial, 23: ppp, 24: softwareLoopback, 25: eon, 26: ethernet3Mbit, 27: nsip, 28: slip,
    29: ultra, 30: ds3, 31: sip, 32: frameRelay, 33: rs232, 34: para, 35: arcnet, 36: arcnetPlus, 37: atm,
    38: miox25, 39: sonet, 40: x25ple, 41: iso88022llc, 42: localTalk, 43: smdsDxi, 44: frameRelayService, 45: v35,
    46: hssi, 47: hippi, 48: modem, 49: aal5, 50: sonetPath, 51: sonetVT, 52: smdsIcip, 53: propVirtual,
    54: propMultiplexor, 55: ieee80212, 56: fibreChannel, 57: hippiInterface, 58: frameRelayInterconnect,
    59: aflane8023, 60: aflane8025, 61: cctEmul, 62: fastEther, 63: isdn, 64: v11, 65: v36, 66: g703at64k,
    67: g703at2mb, 68: qllc, 69: fastEtherFX, 70: channel, 71: ieee80211, 72: ibm370parChan, 73: escon, 74: dlsw,
    75: isdns, 76: isdnu, 77: lapd, 78: ipSwitch, 79: rsrb, 80: atmLogical, 81: ds0, 82: ds0Bundle, 83: bsc,
    84: async, 85: cnr, 86: iso88025Dtr, 87: eplrs, 88: arap, 89: propCnls, 90: hostPad, 91: termPad,
    92: frameRelayMPI, 93: x213, 94: adsl, 95: radsl, 96: sdsl, 97: vdsl, 98: iso88025CRFPInt, 99: myrinet,
    100: voiceEM, 101: voiceFXO, 102: voiceFXS, 103: voiceEncap, 104: voiceOverIp, 105: atmDxi, 106: atmFuni,
    107: atmIma, 108: pppMultilinkBundle, 109: ipOverCdlc, 110: ipOverClaw, 111: stackToStack,
    112: virtualIpAddress, 113: mpc, 114: ipOverAtm, 115: iso88025Fiber, 116: tdlc, 117: gigabitEthernet, 118: hdlc,
    119: lapf, 120: v37, 121: x25mlp, 122: x25huntGroup, 123: transpHdlc, 124: interleave, 125: fast, 126: ip,
    127: docsCableMaclayer, 128: docsCableDownstream, 129: docsCableUpstream, 130: a12MppSwitch, 131: tunnel,
    132: coffee, 133: ces, 134: atmSubInterface, 135: l2vlan, 136: l3ipvlan, 137: l3ipxvlan, 138: digitalPowerline,
    139: mediaMailOverIp, 140: dtm, 141: dcn, 142: ipForward, 143: msdsl, 144: ieee1394, 145: if-gsn,
    146: dvbRccMacLayer, 147: dvbRccDownstream, 148: dvbRccUpstream, 149: atmVirtual, 150: mplsTunnel, 151: srp,
    152: voiceOverAtm, 153: voiceOverFrameRelay, 154: idsl, 155: compositeLink, 156: ss7SigLink,
    157: propWirelessP2P, 158: frForward, 159: rfc1483, 160: usb, 161: ieee8023adLag, 162: bgppolicyaccounting,
    163: frf16MfrBundle, 164: h323Gatekeeper, 165: h323Proxy, 166: mpls, 167: mfSigLink, 168: hdsl2, 169: shdsl,
    170: ds1FDL, 171: pos, 172: dvbAsiIn, 173: dvbAsiOut, 174: plc, 175: nfas, 176: tr008, 177: gr303RDT,
    178: gr303IDT, 179: isup, 180: propDocsWirelessMaclayer, 181: propDocsWirelessDownstream,
    182: propDocsWirelessUpstream, 183: hiperlan2, 184: propBWAp2Mp, 185: sonetOverheadChannel,
    186: digitalWrapperOverheadChannel, 187: aal2, 188: radioMAC, 189: atmRadio, 190: imt, 191: mvl, 192: reachDSL,
    193: frDlciEndPt, 194: atmVciEndPt, 195: opticalChannel, 196: opticalTransport, 197: propAtm,
    198: voiceOverCable, 199: infiniband, 200: teLink, 201: q2931, 202: virtualTg, 203: sipTg, 204: sipSig,
    205: docsCableUpstreamChannel, 206: econet, 207: pon155, 208: pon622, 209: bridge, 210: linegroup,
    211: voiceEMFGD, 212: voiceFGDEANA, 213: voiceDID, 214: mpegTransport, 215: sixToFour, 216: gtp,
    217: pdnEtherLoop1, 218: pdnEtherLoop2, 219: opticalChannelGroup, 220: homepna, 221: gfp, 222: ciscoISLvlan,
    223: actelisMetaLOOP, 224: fcipLink, 225: rpr, 226: qam, 227: lmp, 228: cblVectaStar,
    229: docsCableMCmtsDownstream, 230: adsl2, 231: macSecControlledIF, 232: macSecUncontrolledIF,
    233: aviciOpticalEther, 234: atmbond, 235: voiceFGDOS, 236: mocaVersion1, 237: ieee80216WMAN, 238: adsl2plus,
    239: dvbRcsMacLayer, 240: dvbTdm, 241: dvbRcsTdma, 242: x86Laps, 243: wwanPP, 244: wwanPP2, 245: voiceEBS,
    246: ifPwType, 247: ilan, 248: pip, 249: aluELP, 250: gpon, 251: vdsl2, 252: capwapDot11Profile,
    253: capwapDot11Bss, 254: capwapWtpVirtualRadio, 255: bits, 256: docsCableUpstreamRfPort,
    257: cableDownstreamRfPort, 258: vmwareVirtualNic, 259: ieee802154, 260: otnOdu, 261: otnOtu, 262: ifVfiType,
    263: g9981, 264: g9982, 265: g9983, 266: aluEpon, 267: aluEponOnu, 268: aluEponPhysicalUni,
    269: aluEponLogicalLink, 270: aluGponOnu, 271: aluGponPhysicalUni, 272: vmwareNicTeam, 277: docsOfdmDownstream,
    278: docsOfdmaUpstream, 279: gfast, 280: sdci, 281: xboxWireless, 282: fastdsl, 283: docsCableScte55d1FwdOob,
    284: docsCableScte55d1RetOob, 285: docsCableScte55d2DsOob, 286: docsCableScte55d2UsOob, 287: docsCableNdf,
    288: docsCableNdr, 289: ptm}

tables:
  - table: interface
    entry: ifEntry(2.2.1)
    index:
      - {key: if-index, type: number, from: ifIndex}
    columns:
      # The objects with whole OIDs live in ifXTable, which older agents lack.
      name: {from: [ifName(.1.3.6.1.2.1.31.1.1.1.1), ifDescr(2)], type: first-text}
      type: {from: ifType(3), type: enum, names: if-type}
      mtu: {from: ifMtu(4), type: integer}
      admin-status: {from: ifAdminStatus(7), type: enum, names: admin-status, write: live}
      oper-status: {from: ifOperStatus(8), type: enum, names: oper-status}
      last-change: {from: ifLastChange(9), type: timestamp}
      counters/in-octets: {from: [ifHCInOctets(.1.3.6.1.2.1.31.1.1.1.6), ifInOctets(10)], type: counter}
      counters/in-unicast-pkts: {from: [ifHCInUcastPkts(.1.3.6.1.2.1.31.1.1.1.7), ifInUcastPkts(11)], type: counter}
      counters/in-discards: {from: ifInDiscards(13), type: count}
      counters/in-errors: {from: ifInErrors(14), type: count}
      counters/in-unknown-protos: {from: ifInUnknownProtos(15), type: count}
      counters/out-octets: {from: [ifHCOutOctets(.1.3.6.1.2.1.31.1.1.1.10), ifOutOctets(16)], type: counter}
      counters/out-unicast-pkts: {from: [ifHCOutUcastPkts(.1.3.6.1.2.1.31.1.1.1.11), ifOutUcastPkts(17)], type: counter}
      counters/out-discards: {from: ifOutDiscards(19), type: count}
      counters/out-errors: {from: ifOutErrors(20), type: count}

  - table: interface
    entry: ifXEntry(31.1.1.1)
    index:
      - {key: if-index, type: number, from: ifIndex}
    extension: true
    columns:
      counters/in-multicast-pkts: {from: [ifHCInMulticastPkts(8), ifInMulticastPkts(2)], type: counter}
      counters/in-broadcast-pkts: {from: [ifHCInBroadcastPkts(9), ifInBroadcastPkts(3)], type: counter}
      counters/out-multicast-pkts: {from: [ifHCOutMulticastPkts(12), ifOutMulticastPkts(4)], type: counter}
      counters/out-broadcast-pkts: {from: [ifHCOutBroadcastPkts(13), ifOutBroadcastPkts(5)], type: counter}
      connector-present: {from: ifConnectorPresent(17), type: boolean}
      description: {from: ifAlias(18), type: text, write: live}
      discontinuity-time: {from: ifCounterDiscontinuityTime(19), type: timestamp}

traps:
  - {name: linkDown(.1.3.6.1.6.3.1.1.5.3), table: interface}
  - {name: linkUp(.1.3.6.1.6.3.1.1.5.4), table: interface}
