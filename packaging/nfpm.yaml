# Read by dist.sh, which sets the variables and fills dist/stage.
name: fieldgauge
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: science
priority: optional
maintainer: ${MAINTAINER}
description: |-
  terminal console for farm-machinery instruments
  Watches, records and calibrates a torquemeter, a sprayer controller or a test
  rig on a serial port. It is made for a headless Raspberry Pi reached over SSH,
  on a link that drops and power that goes off.
umask: 0o022
scripts:
  postinstall: packaging/debian/postinst
  preremove: packaging/debian/prerm
  postremove: packaging/debian/postrm
contents:
  - {src: "${BINARY}", dst: /usr/bin/fieldgauge, expand: true, file_info: {mode: 0o755}}
  - {src: packaging/fieldgauge@.service, dst: /usr/lib/systemd/system/fieldgauge@.service, file_info: &text {mode: 0o644}}
  - {src: dist/stage/fieldgauge.1.gz, dst: /usr/share/man/man1/fieldgauge.1.gz}
  - {src: packaging/completions/fieldgauge.bash, dst: /usr/share/bash-completion/completions/fieldgauge, file_info: *text}
  - {src: packaging/completions/fieldgauge.zsh, dst: /usr/share/zsh/vendor-completions/_fieldgauge, file_info: *text}
  - {src: packaging/completions/fieldgauge.fish, dst: /usr/share/fish/vendor_completions.d/fieldgauge.fish, file_info: *text}
  - {src: README.md, dst: /usr/share/doc/fieldgauge/README.md, file_info: *text}
  - {src: dist/stage/docs/*.md, dst: /usr/share/doc/fieldgauge/docs/}
  - {src: dist/stage/changelog.gz, dst: /usr/share/doc/fieldgauge/changelog.gz}
  - {src: dist/stage/NOTICES.gz, dst: /usr/share/doc/fieldgauge/NOTICES.gz}
  - {src: packaging/debian/copyright, dst: /usr/share/doc/fieldgauge/copyright, file_info: *text}
  - {src: packaging/debian/lintian-overrides, dst: /usr/share/lintian/overrides/fieldgauge, file_info: *text}
