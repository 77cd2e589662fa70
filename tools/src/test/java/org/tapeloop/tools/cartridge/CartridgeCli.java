package org.tapeloop.tools.cartridge;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.tapeloop.tools.exercise.Cli;

/** Runs {@code tapeloop cartridge} on a data folder. */
final class CartridgeCli {
    private CartridgeCli() {}

    static Cli ok(Path data, Object... words) {
        Cli cli = run(data, words);
        assertThat(cli.exit()).as(cli.err()).isZero();
        return cli;
    }

    static Cli run(Path data, Object... words) {
        return Cli.run(Stream.of(List.of("cartridge"), List.of(words), List.of("--data", data))
                .flatMap(List::stream)
                .map(Object::toString)
                .toArray(String[]::new));
    }
}
