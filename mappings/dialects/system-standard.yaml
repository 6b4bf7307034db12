# SNMPv2-MIB, RFC 3418. It has no probe: every agent is taken to have it.
family: system
dialect: standard
module: SNMPv2-MIB
root: 1.3.6.1.2.1.1

tables:
  - table: system
    columns:
      description: {from: sysDescr(1), type: text}
      up-time: {from: sysUpTime(3), type: ticks}
      name: {from: sysName(5), type: text}
