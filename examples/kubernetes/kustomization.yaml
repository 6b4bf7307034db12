# kubectl apply -k examples/kubernetes, once the secrets that docs/cluster.md lists exist.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [members.yaml, services.yaml]
images:
  # Built from the Dockerfile.
  - {name: mibgate, newName: registry.example.net/mibgate, newTag: v1.0.0}
configMapGenerator:
  # Its name has a hash of the file, so a change restarts the members one by one.
  - {name: mibgate, files: [gateway.yaml]}
