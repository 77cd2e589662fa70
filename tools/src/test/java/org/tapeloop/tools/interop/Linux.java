package org.tapeloop.tools.interop;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs scripts in a stock Linux kernel through tools/linux-host. */
record Linux(Path folder, List<String> attachment, int number) {
    /** With software FCoE. */
    Linux(Path folder, String mode, String netdev) {
        this(folder, List.of("--mode", mode, netdev), 1);
    }

    static Linux withAdapter(Path folder, String link, String kernel) {
        return new Linux(folder, List.of("--adapter", link, "--kernel", kernel), 1);
    }

    /** Another host, with another port name, on the same network. */
    Linux second() {
        return new Linux(folder, attachment, number + 1);
    }

    /** A script of src/test/resources/interop. */
    static String script(String name) throws IOException {
        try (InputStream in = Linux.class.getResourceAsStream("/interop/" + name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    /** Boots and runs the script after common.sh. The first command that fails ends it. */
    Program start(String script, String... wrapper) throws IOException {
        Path file = Files.writeString(Files.createTempFile(folder, "script", ".sh"), script("common.sh") + script);
        List<String> command = new ArrayList<>(List.of(wrapper));
        command.addAll(List.of(
                Server.ROOT.resolve("tools/linux-host").toString(),
                "--mac",
                "52:54:00:fc:00:%02x".formatted(number),
                "--timeout",
                "540"));
        command.addAll(attachment);
        command.add(file.toString());
        return new Program(folder, command);
    }

    String run(String script, String... wrapper) throws Exception {
        try (Program guest = start(script, wrapper)) {
            return guest.succeed();
        }
    }
}
