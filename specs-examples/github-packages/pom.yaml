# The owner and repository come from scm, and the credentials from GITHUB_TOKEN.
group: org.example
artifactId: greeter
version: 1.0.0
scm: { repoType: github.com, repoName: example/widgets }

specs:
  - type: local
    directory: build/repo
  - type: github
