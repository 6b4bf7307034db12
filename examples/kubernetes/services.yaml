# Any member answers for any router.
apiVersion: v1
kind: Service
metadata:
  name: mibgate
spec:
  selector: {app.kubernetes.io/name: mibgate}
  ports:
    - {name: gnmi, port: 9339, targetPort: gnmi}
    - {name: http, port: 9340, targetPort: http}
---
apiVersion: v1
kind: Service
metadata:
  name: mibgate-traps
spec:
  type: LoadBalancer
  # A trap is known by its source address, which this keeps.
  externalTrafficPolicy: Local
  # An SNMPv3 inform must reach the member whose engine id the router has learned.
  sessionAffinity: ClientIP
  selector: {app.kubernetes.io/name: mibgate}
  ports:
    - {name: traps, port: 162, targetPort: traps, protocol: UDP}
