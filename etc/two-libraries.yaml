# Two libraries in one process, on one loop.
#   tapeloop serve --config two-libraries.yaml
# docs/configuration.md describes this file.

# Each library is kept in a folder with its name, in this one. Without it, that is tapeloop-data in the current folder.
#data: /srv/tapeloop

# Keys at the top hold for every library that does not give its own.
capacity: 100 GB
set:
  auto-eject: on

libraries:
  # It has the loop and the switch, so hosts reach both libraries at its addresses.
  - name: main
    model: l700
    drives: 4
    fcoe: 127.0.0.1:3300
    fibre: 127.0.0.1:3301
    http: 127.0.0.1:3302

  # With a fibre and an fcoe address of its own, it would be a network of its own.
  - name: branch
    model: 3582
    labels: [BR0001L2, BR0002L2, BR0003L2]
    fibre: connect:127.0.0.1:3301
    http: 127.0.0.1:3312
