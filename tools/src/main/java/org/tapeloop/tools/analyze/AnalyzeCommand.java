package org.tapeloop.tools.analyze;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.lab.analysis.Analysis;
import org.tapeloop.lab.analysis.Analyzer;
import org.tapeloop.lab.capture.CaptureReader;
import org.tapeloop.lab.capture.Packet;
import org.tapeloop.text.Causes;
import org.tapeloop.text.Plurals;
import org.tapeloop.tools.output.Reports;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "analyze",
        description = "Says what happened in a capture: its ports, logins and commands, and what went wrong.")
public final class AnalyzeCommand implements Callable<Integer> {
    private static final int PACKETS_BETWEEN_CHECKS = 4096;
    private static final long MOST_HEAP_BYTES = 128L << 20;

    @Parameters(paramLabel = "FILE", description = "A pcap or pcapng file, compressed or not.")
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private Path file;

    @Option(names = "--json", description = "Prints one JSON object.")
    private boolean json;

    @Option(names = "--html", paramLabel = "FILE", description = "Also writes the report as one page.")
    private @Nullable Path html;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec spec;

    /** What stopped the reading of the file, if it was not its end. */
    private @Nullable IOException damage;

    @Override
    public Integer call() throws IOException {
        if (html != null) {
            Reports.checkWritable(html);
            if (Files.exists(html) && Files.exists(file) && Files.isSameFile(html, file)) {
                throw new IllegalArgumentException("--html would overwrite the capture " + file);
            }
        }
        Analysis analysis = analyze();
        if (analysis.capture().fcFrames() + analysis.capture().fipFrames() == 0) {
            throw damage != null
                    ? damage
                    : new IOException("cannot analyze " + file + ": it has "
                            + Plurals.count(analysis.capture().frames(), "frame")
                            + ", and none that can be read as Fibre Channel, FCoE or FIP");
        }
        spec.commandLine().getOut().print(json ? Json.write(analysis) : AnalysisText.of(analysis));
        spec.commandLine().getOut().flush();
        if (html != null) {
            Reports.write(
                    html,
                    AnalysisPage.of(String.valueOf(file.getFileName()), analysis)
                            .getBytes(StandardCharsets.UTF_8));
        }
        if (damage != null) {
            throw damage;
        }
        return 0;
    }

    /** The analysis holds far less, but Java would let garbage fill the launcher's whole heap before it collects. */
    private static void limitHeap() {
        Runtime jvm = Runtime.getRuntime();
        if (jvm.totalMemory() - jvm.freeMemory() > MOST_HEAP_BYTES) {
            jvm.gc();
        }
    }

    private Analysis analyze() {
        Analyzer analyzer = new Analyzer();
        try (InputStream in = Files.newInputStream(file)) {
            CaptureReader reader = new CaptureReader(in);
            long packets = 0;
            for (Packet packet = reader.next(); packet != null; packet = reader.next()) {
                analyzer.accept(packet);
                if (++packets % PACKETS_BETWEEN_CHECKS == 0) {
                    limitHeap();
                }
            }
        } catch (IOException e) {
            damage = new IOException("cannot read " + file + ": " + Causes.of(e), e);
            analyzer.noteUnreadRest();
        }
        return analyzer.finish();
    }
}
