package org.tapeloop.tools.output;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.PatternLayout;
import ch.qos.logback.classic.pattern.ClassicConverter;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.filter.Filter;
import ch.qos.logback.core.spi.ContextAwareBase;
import ch.qos.logback.core.spi.FilterReply;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.tapeloop.appliance.api.ScenarioApi;

/** Logs go to standard error, one line each. This is code because reading logback.xml would slow every start. */
public final class Logging extends ContextAwareBase implements Configurator {
    /** Every thread of a library descends from the one that started it. */
    private static final InheritableThreadLocal<String> LIBRARY = new InheritableThreadLocal<>();

    /** Ends {@link #about}. */
    public interface Scope extends AutoCloseable {
        @Override
        void close();
    }

    /** The levels that {@code --log-level} takes. */
    public enum Verbosity {
        ERROR,
        WARN,
        INFO,
        DEBUG
    }

    @Override
    public ExecutionStatus configure(LoggerContext loggers) {
        PatternLayout layout = new PatternLayout();
        layout.setContext(loggers);
        layout.getInstanceConverterMap().put("library", () -> new ClassicConverter() {
            @Override
            public String convert(ILoggingEvent event) {
                return Objects.requireNonNullElse(LIBRARY.get(), "");
            }
        });
        // Text from a host or a label must not be able to forge a line.
        layout.setPattern("%d{yyyy-MM-dd HH:mm:ss.SSS} %-5level %library%replace(%msg){'\\p{Cc}', '?'}%n");
        layout.start();
        LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
        encoder.setContext(loggers);
        encoder.setLayout(layout);
        encoder.start();
        ConsoleAppender<ILoggingEvent> appender = new ConsoleAppender<>();
        appender.setContext(loggers);
        appender.setTarget("System.err");
        appender.setEncoder(encoder);
        appender.addFilter(new Filter<>() {
            @Override
            public FilterReply decide(ILoggingEvent event) {
                return MDC.get(ScenarioApi.SIMULATED) == null ? FilterReply.NEUTRAL : FilterReply.DENY;
            }
        });
        appender.start();
        loggers.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
        loggers.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    /** Puts a library's name, unless it is empty, on the lines of this thread, and for good on those of the threads that it starts. */
    public static Scope about(String library) {
        LIBRARY.set(library.isEmpty() ? "" : "[" + library + "] ");
        return LIBRARY::remove;
    }

    /** Sets the level of Tapeloop's own loggers; libraries stay at WARN. */
    public static void set(Verbosity verbosity) {
        ((LoggerContext) LoggerFactory.getILoggerFactory())
                .getLogger("org.tapeloop")
                .setLevel(Level.toLevel(verbosity.name()));
    }
}
