package org.tapeloop.tools.host;

import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tapeloop.host.LibraryClient;
import org.tapeloop.host.TapeWriter;
import org.tapeloop.tools.output.Progress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code tapeloop host write}. */
@Command(name = "write", description = "Writes a file to tape, behind what is there, and says which number it has.")
final class WriteCommand extends TransferCommand {
    @Parameters(paramLabel = "FILE", description = "What to write, or - for standard input.")
    private String input = "";

    @Option(
            order = 4,
            names = "--overwrite",
            description = "Writes from the start of the tape, erasing all that is on it.")
    private boolean overwrite;

    @Option(
            order = 5,
            names = "--file",
            paramLabel = "N",
            description = "With --overwrite: keeps the files before number N, and erases the rest.")
    private @Nullable Integer file;

    @Override
    void run() throws IOException {
        if (file != null && !overwrite) {
            throw new IllegalArgumentException("--file erases that file and all after it, so it needs --overwrite");
        }
        int first = Objects.requireNonNullElse(file, 0);
        int blockBytes = checkOptions(first);
        Transferred result;
        try (Source source = Source.open(input);
                Session session = attach();
                LibraryClient.Mount mount = mount(session)) {
            ByteBufAllocator allocator = session.host.allocator();
            TapeWriter writer = overwrite
                    ? TapeWriter.overwriting(mount.tape(), allocator, blockBytes, first)
                    : TapeWriter.appending(mount.tape(), allocator, blockBytes, session::note);
            int number = writer.file();
            try (Progress progress = Progress.onTerminal(err(), source.size())) {
                session.onInterrupt(() -> {
                    progress.close();
                    return "; do not rely on file " + number + " of "
                            + mount.drive().cartridge();
                });
                result = Transferred.of("Wrote", writer.write(source, progress), mount.drive(), progress);
            }
        }
        print(result, out());
    }
}
