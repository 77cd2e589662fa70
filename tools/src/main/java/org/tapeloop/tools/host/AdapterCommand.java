package org.tapeloop.tools.host;

import static org.tapeloop.tools.host.HostCommand.parse;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.tapeloop.adapter.Adapter;
import org.tapeloop.adapter.isp.Card;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.host.HostLink;
import org.tapeloop.host.LoopHostLink;
import org.tapeloop.text.Choices;
import org.tapeloop.tools.output.Logging;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code tapeloop adapter}. */
@Command(
        name = "adapter",
        description =
                "Gives a QEMU virtual machine a Fibre Channel adapter, a QLogic ISP2532, until it is told to stop.")
public final class AdapterCommand implements Callable<Integer> {
    private static final Path HOST_NAME = Path.of("/proc/sys/kernel/hostname");
    private static final long LOCALLY_ASSIGNED = 0x3L << 60;

    @Option(
            order = 21,
            names = "--socket",
            paramLabel = "PATH",
            required = true,
            description = "The vfio-user socket for QEMU to connect to.")
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private Path socket;

    @Option(
            order = 22,
            names = "--attach",
            paramLabel = "LINK",
            description =
                    "loop:HOST:PORT, fcoe:HOST:PORT, fcoe:unix:PATH or fcoe:INTERFACE (default: loop:127.0.0.1:3301).")
    private String attach = "loop:127.0.0.1:3301";

    @Option(
            order = 23,
            names = "--port-name",
            paramLabel = "WWPN",
            description = "The name in its NVRAM (default: one made from this machine's name and the socket's path).")
    private @Nullable String portName;

    @Option(
            order = 24,
            names = "--loop-id",
            paramLabel = "ID",
            description = "A hard loop address, 0 to 125 (default: a soft address).")
    private @Nullable Integer loopId;

    @Option(
            order = 25,
            names = "--no-fc-tape",
            description = "Turns FC-Tape off in its NVRAM, so that a lost frame fails its command.")
    private boolean withoutFcTape;

    @Option(
            order = 26,
            names = "--log-level",
            paramLabel = "LEVEL",
            description = "error, warn, info (default) or debug.")
    private String logLevel = "info";

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec spec;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Logging.set(parse("--log-level", logLevel, level -> Choices.parse(Logging.Verbosity.class, level)));
        Path path = socket.toAbsolutePath().normalize();
        Wwn name = portName == null ? lastingName(path) : HostCommand.parsePortName(portName);
        Card card = new Card(name, loopId == null ? OptionalInt.empty() : OptionalInt.of(loopId), !withoutFcTape);
        Adapter adapter = Adapter.start(socket, link(), card);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(adapter), "stop"));
        PrintWriter out = spec.commandLine().getOut();
        out.println("Port name  " + name);
        out.println("Link       " + attach);
        out.println("Give QEMU 10.1 or later these options, with the guest's memory as the size:");
        out.println("  -machine q35,memory-backend=ram -object memory-backend-memfd,id=ram,size=2G,share=on \\");
        out.println("  -device '" + device(path).replace("'", "'\\''") + "'");
        out.println("Ready. Stop with Ctrl-C.");
        out.flush();
        new CountDownLatch(1).await();
        return 0;
    }

    private HostLink link() {
        HostLink link = parse("--attach", attach, HostLink::parse);
        if (loopId == null) {
            return link;
        }
        if (link instanceof LoopHostLink loop) {
            return new LoopHostLink(loop.address(), parse("--loop-id", loopId, Alpa::ofLoopId));
        }
        throw new IllegalArgumentException("--loop-id needs --attach loop:HOST:PORT");
    }

    /** The same at each start, so that allow lists and reservations know the guest again. */
    private static Wwn lastingName(Path socket) throws IOException {
        String seed = Files.readString(HOST_NAME) + socket;
        return new Wwn(LOCALLY_ASSIGNED
                | UUID.nameUUIDFromBytes(seed.getBytes(StandardCharsets.UTF_8)).getLeastSignificantBits() << 4 >>> 4);
    }

    private static String device(Path socket) {
        return "{\"driver\":\"vfio-user-pci\",\"socket\":{\"type\":\"unix\",\"path\":%s}}"
                .formatted(Json.writeLine(socket.toString()).strip());
    }

    /** A JVM that is ended by a signal exits with 128 and the signal's number, unless it is halted with another. */
    private static void stop(Adapter adapter) {
        adapter.close();
        Runtime.getRuntime().halt(0);
    }
}
