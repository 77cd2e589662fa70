package org.tapeloop.tools.host;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tapeloop.host.LibraryClient;
import org.tapeloop.host.Place;
import org.tapeloop.host.TapeClient;
import org.tapeloop.host.TapeFile;
import org.tapeloop.lab.exercise.Result;
import org.tapeloop.text.Plurals;
import org.tapeloop.text.Sizes;
import org.tapeloop.tools.output.Progress;
import picocli.CommandLine.Option;

/** What {@code write} and {@code read} share. */
abstract class TransferCommand extends Subcommand {
    static final String STANDARD_STREAM = "-";

    @Option(
            order = 1,
            names = "--drive",
            paramLabel = "N",
            description = "The drive, from 0 (default: 0, or with --cartridge the one that holds it, or an empty one).")
    private @Nullable Integer drive;

    @Option(
            order = 2,
            names = "--cartridge",
            paramLabel = "LABEL",
            description = "Loads this cartridge first, and puts away any other that the drive holds.")
    private @Nullable String cartridge;

    @Option(
            order = 3,
            names = "--block-size",
            paramLabel = "SIZE",
            description = "The block length (default: 256KiB). Reading finds the real one by itself.")
    private String blockSize = "256KiB";

    /** What was moved. The verb is {@code Wrote} or {@code Read}. */
    @JsonIgnoreProperties("verb")
    record Transferred(
            String verb,
            int file,
            long bytes,
            long blocks,
            double seconds,
            int drive,
            @Nullable String barcode) implements Result {
        static Transferred of(String verb, TapeFile file, Place drive, Progress progress) {
            return new Transferred(
                    verb,
                    file.number(),
                    file.bytes(),
                    file.blocks(),
                    progress.seconds(),
                    drive.number(),
                    drive.barcode().isEmpty() ? null : drive.barcode());
        }

        @Override
        public List<String> lines() {
            return List.of(String.format(
                    Locale.ROOT,
                    "%s file %d of %s in drive:%d: %d bytes in %s, %.1f s, %s/s",
                    verb,
                    file,
                    Objects.requireNonNullElse(barcode, "the tape"),
                    drive,
                    bytes,
                    Plurals.count(blocks, "block"),
                    seconds,
                    Progress.size(bytes / seconds)));
        }
    }

    /** Checks the shared options, before anything is opened, and returns the block length. */
    int checkOptions(int file) {
        if (drive != null && drive < 0) {
            throw new IllegalArgumentException("--drive: drives count from 0");
        }
        if (file < 0 || file > TapeClient.MAX_SPACE_COUNT) {
            throw new IllegalArgumentException("--file: files count from 0 to " + TapeClient.MAX_SPACE_COUNT);
        }
        long bytes = HostCommand.parse("--block-size", blockSize, Sizes::parse);
        if (bytes < 1 || bytes > TapeClient.MAX_BLOCK_BYTES) {
            throw new IllegalArgumentException(
                    "--block-size: a block has 1 to " + TapeClient.MAX_BLOCK_BYTES + " bytes");
        }
        return (int) bytes;
    }

    LibraryClient.Mount mount(Session session) throws IOException {
        return session.library().mount(drive, cartridge);
    }
}
