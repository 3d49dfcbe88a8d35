sdk-version: 3.4.11
name: asset-transfer
version: 1.0.0
source: daml
dependencies:
  - daml-prim
  - daml-stdlib
  - daml-script
