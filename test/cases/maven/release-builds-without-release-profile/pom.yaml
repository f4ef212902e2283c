specs:
  - { type: maven, repositoryUrl: ./out }
