package org.tapeloop.tools.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.tapeloop.appliance.Topology;
import org.tapeloop.host.HostLink;

/** Starts a {@link BenchLibrary} with this JVM's own options, and stops it. */
final class LibraryProcess implements AutoCloseable {
    private static final Pattern PEAK_RESIDENT = Pattern.compile("VmHWM:\\s*(\\d+) kB");

    private final Process process;
    private final String attachment;

    private LibraryProcess(Process process, String attachment) {
        this.process = process;
        this.attachment = attachment;
    }

    static LibraryProcess start(Path folder, Topology topology, int drives, String fcoe) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new IOException("--folder: there is no folder " + folder);
        }
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), BenchLibrary.class.getName()));
        command.addAll(List.of(folder.toString(), topology.name(), String.valueOf(drives), fcoe));
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String line = process.inputReader().readLine();
        LibraryProcess library = new LibraryProcess(process, Objects.requireNonNullElse(line, "it stopped"));
        if (!library.attachment.startsWith(HostLink.LOOP) && !library.attachment.startsWith(HostLink.FCOE)) {
            library.close();
            throw new IOException("the library did not start: " + library.attachment);
        }
        return library;
    }

    /** The fibre if the library has a loop, or else FCoE. */
    HostLink link() {
        return HostLink.parse(attachment);
    }

    /** Empty on a system other than Linux. */
    OptionalLong peakResidentBytes() {
        try {
            Matcher peak =
                    PEAK_RESIDENT.matcher(Files.readString(Path.of("/proc", String.valueOf(process.pid()), "status")));
            return peak.find() ? OptionalLong.of(Long.parseLong(peak.group(1)) * 1024) : OptionalLong.empty();
        } catch (IOException e) {
            return OptionalLong.empty();
        }
    }

    @Override
    public void close() throws IOException {
        process.getOutputStream().close();
        process.onExit().join();
    }
}
