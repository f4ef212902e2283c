artifactId: widgets-bom
bom: true
