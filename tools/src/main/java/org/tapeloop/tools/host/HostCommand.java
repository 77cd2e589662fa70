package org.tapeloop.tools.host;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.Secret;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.HostLink;
import org.tapeloop.host.LoopHostLink;
import org.tapeloop.text.Choices;
import org.tapeloop.text.Durations;
import org.tapeloop.text.TextFiles;
import org.tapeloop.tools.output.Logging;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** {@code tapeloop host}, and the options that may stand before or after any of its subcommands. */
@Command(
        name = "host",
        description = "Uses a library as a Fibre Channel host would, with no root and no virtual machine.",
        subcommands = {
            DiscoverCommand.class,
            StatusCommand.class,
            MoveCommand.class,
            WriteCommand.class,
            ReadCommand.class,
            CdbCommand.class
        })
public final class HostCommand {
    private static final String SECRET = "TAPELOOP_SECRET";
    private static final String LIBRARY_SECRET = "TAPELOOP_LIBRARY_SECRET";

    @Option(
            order = 21,
            names = "--attach",
            paramLabel = "LINK",
            scope = ScopeType.INHERIT,
            description =
                    "loop:HOST:PORT, fcoe:HOST:PORT, fcoe:unix:PATH or fcoe:INTERFACE (default: loop:127.0.0.1:3301).")
    String attach = "loop:127.0.0.1:3301";

    @Option(
            order = 22,
            names = "--library",
            paramLabel = "NAME",
            scope = ScopeType.INHERIT,
            description = "Which of several libraries: its changer's serial number, port name or address.")
    @Nullable
    String library;

    @Option(
            order = 23,
            names = "--port-name",
            paramLabel = "WWPN",
            scope = ScopeType.INHERIT,
            description = "A lasting name for this host (default: a new one each time).")
    private @Nullable String portName;

    @Option(
            order = 24,
            names = "--loop-id",
            paramLabel = "ID",
            scope = ScopeType.INHERIT,
            description = "A hard loop address, 0 to 125 (default: a soft address).")
    private @Nullable Integer loopId;

    @Option(
            order = 25,
            names = "--private",
            scope = ScopeType.INHERIT,
            description = "Stays a private port on a public loop: no fabric login.")
    private boolean staysPrivate;

    @Option(
            order = 26,
            names = "--wait",
            paramLabel = "TIME",
            scope = ScopeType.INHERIT,
            description = "How long to wait for a device to show up (default: 15s).")
    private String patience = "15s";

    @Option(order = 27, names = "--json", scope = ScopeType.INHERIT, description = "Prints the result as JSON.")
    boolean json;

    @Option(
            order = 28,
            names = "--log-level",
            paramLabel = "LEVEL",
            scope = ScopeType.INHERIT,
            description = "error (default), warn, info or debug.")
    private String logLevel = "error";

    @Option(
            order = 29,
            names = "--secret-file",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            description = "This host's DH-CHAP secret (default: the variable " + SECRET + "). Needs --port-name.")
    private @Nullable Path secretFile;

    @Option(
            order = 30,
            names = "--library-secret-file",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            description = "The library's, for mutual DH-CHAP (default: the variable " + LIBRARY_SECRET + ").")
    private @Nullable Path librarySecretFile;

    HostLink link() {
        HostLink link = parse("--attach", attach, HostLink::parse);
        if (link instanceof LoopHostLink loop) {
            return new LoopHostLink(
                    loop.address(), loopId == null ? 0 : parse("--loop-id", loopId, Alpa::ofLoopId), !staysPrivate);
        }
        if (loopId != null || staysPrivate) {
            throw new IllegalArgumentException("--loop-id and --private need --attach loop:HOST:PORT");
        }
        return link;
    }

    Wwn portName() {
        return portName == null ? BuiltInHost.newPortName() : parsePortName(portName);
    }

    static Wwn parsePortName(String text) {
        Wwn name = parse("--port-name", text, Wwn::parse);
        if (name.bits() >>> 60 == 0) {
            throw new IllegalArgumentException("--port-name: a name begins with its NAA, such as 2, 3 or 5, not 0");
        }
        return name;
    }

    /** No option takes a secret itself, since other users can read a command line. */
    @Nullable
    Secrets secrets(Map<String, String> environment) {
        Secret own = secret("--secret-file", secretFile, SECRET, environment);
        Secret ofLibrary = secret("--library-secret-file", librarySecretFile, LIBRARY_SECRET, environment);
        if (own == null && ofLibrary != null) {
            throw new IllegalArgumentException(
                    "the library's secret needs this host's too, in --secret-file or " + SECRET);
        }
        if (own != null && portName == null) {
            throw new IllegalArgumentException("a secret needs the --port-name that the library knows it by");
        }
        return own == null ? null : new Secrets(own, ofLibrary);
    }

    private static @Nullable Secret secret(
            String option, @Nullable Path file, String variable, Map<String, String> environment) {
        if (file != null) {
            return parse(option, file, path -> Secret.parse(TextFiles.read(path)));
        }
        String text = environment.getOrDefault(variable, "");
        return text.isEmpty() ? null : parse(variable, text, Secret::parse);
    }

    Duration patience() {
        return parse("--wait", patience, Durations::parse);
    }

    Logging.Verbosity verbosity() {
        return parse("--log-level", logLevel, level -> Choices.parse(Logging.Verbosity.class, level));
    }

    /** Puts the option's name before the parser's complaint. */
    static <S, T> T parse(String option, S value, Function<S, T> parser) {
        try {
            return parser.apply(value);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(option + ": " + e.getMessage(), e);
        }
    }
}
