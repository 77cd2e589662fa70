package org.tapeloop.tools.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What tools/fuzz runs: {@link #main} before and after the fuzzer, and the two methods that Jazzer looks for. */
public final class Fuzzer {
    private static Consumer<byte[]> target;

    private Fuzzer() {}

    /** Takes a target's name, {@code seed} or {@code replay}, and the folder of its corpus. */
    public static void main(String[] arguments) throws IOException {
        fuzzerInitialize(arguments);
        Path corpus = Path.of(arguments[2]);
        if (arguments[1].equals("seed")) {
            seed(arguments[0], corpus);
        } else {
            replay(corpus);
        }
    }

    /** What runs an input of the target of that name, and throws if it is a finding. */
    static Consumer<byte[]> named(String name) {
        FileTarget files = FileTarget.ALL.get(name);
        return files != null ? files::read : Target.named(name)::run;
    }

    private static void seed(String name, Path corpus) throws IOException {
        FileTarget files = FileTarget.ALL.get(name);
        if (files != null) {
            List<byte[]> seeds = files.seeds();
            for (int number = 0; number < seeds.size(); number++) {
                Files.write(corpus.resolve("seed-" + number), seeds.get(number));
            }
            return;
        }
        for (Conversation.Seed seed : Seeds.all()) {
            if (seed.target() == Target.named(name)) {
                Files.write(corpus.resolve(seed.name()), seed.input());
            }
        }
    }

    private static void replay(Path corpus) throws IOException {
        try (Stream<Path> files = Files.list(corpus)) {
            for (Path file : files.toList()) {
                target.accept(Files.readAllBytes(file));
            }
        }
    }

    public static void fuzzerInitialize(String[] arguments) {
        target = named(arguments[0]);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        target.accept(input);
    }
}
