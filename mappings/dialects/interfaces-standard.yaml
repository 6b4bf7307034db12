# IF-MIB, RFC 2863. It has no probe: every agent is taken to have it.
family: interfaces
dialect: standard
module: IF-MIB
root: 1.3.6.1.2.1

tables:
  - table: interface
    entry: ifEntry(2.2.1)
    index:
      - {key: if-index, type: number, from: ifIndex}
    columns:
      # ifName lives in ifXTable, which older agents lack.
      name: {from: [ifName(.1.3.6.1.2.1.31.1.1.1.1), ifDescr(2)], type: first-text}

traps:
  - {name: linkDown(.1.3.6.1.6.3.1.1.5.3), table: interface}
  - {name: linkUp(.1.3.6.1.6.3.1.1.5.4), table: interface}
