package org.tapeloop.tools.host;

import java.io.IOException;
import java.util.OptionalLong;
import org.tapeloop.host.LibraryClient;
import org.tapeloop.host.TapeFile;
import org.tapeloop.host.TapeReader;
import org.tapeloop.tools.output.Progress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code tapeloop host read}. */
@Command(name = "read", description = "Reads one file from tape.")
final class ReadCommand extends TransferCommand {
    @Parameters(
            paramLabel = "FILE",
            description = "Where to put it, or - for standard output. A file is replaced only when all has been read.")
    private String output = "";

    @Option(order = 4, names = "--file", paramLabel = "N", description = "Which file of the tape, from 0 (default: 0).")
    private int file;

    @Override
    void run() throws IOException {
        int blockBytes = checkOptions(file);
        Transferred result;
        boolean toStream;
        try (Session session = attach();
                Sink sink = Sink.open(output);
                Progress progress = Progress.onTerminal(err(), OptionalLong.empty())) {
            session.onInterrupt(() -> {
                progress.close();
                sink.close();
                return "";
            });
            try (LibraryClient.Mount mount = mount(session)) {
                TapeReader reader = new TapeReader(mount.tape(), file, blockBytes);
                progress.restart();
                TapeFile read = reader.read(sink.channel(), progress);
                sink.commit();
                result = Transferred.of("Read", read, mount.drive(), progress);
            }
            toStream = sink.isStandardOutput();
        }
        print(result, toStream ? err() : out());
    }
}
