# Members keep nothing on disk, and a new pod has a new name, so it need not wait
# for the lease of the one that it replaces.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: mibgate
spec:
  replicas: 3
  minReadySeconds: 10
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels: {app.kubernetes.io/name: mibgate}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mibgate}
    spec:
      automountServiceAccountToken: false
      # Long enough for a Set on a slow router to finish or undo itself.
      terminationGracePeriodSeconds: 90
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: mibgate}
      containers:
        - name: gateway
          image: mibgate
          args: [serve, --config, /etc/mibgate/gateway.yaml, --log-format, json]
          env:
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - name: POD_IP
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - {name: GOMEMLIMIT, value: 1700MiB}
          ports:
            - {name: gnmi, containerPort: 9339}
            - {name: http, containerPort: 9340}
            - {name: traps, containerPort: 1162, protocol: UDP}
          # /healthz does not depend on etcd, whose outage must restart nobody.
          startupProbe:
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
          livenessProbe:
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
            timeoutSeconds: 5
          resources:
            # No CPU limit: a throttled member may miss its keep-alives.
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/mibgate, readOnly: true}
            - {name: tls, mountPath: /run/mibgate/tls, readOnly: true}
            - {name: secrets, mountPath: /run/mibgate/secrets, readOnly: true}
      volumes:
        - name: config
          configMap: {name: mibgate}
        - name: tls
          secret: {secretName: mibgate-tls, defaultMode: 0440}
        - name: secrets
          secret: {secretName: mibgate, defaultMode: 0440}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mibgate
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: mibgate}
