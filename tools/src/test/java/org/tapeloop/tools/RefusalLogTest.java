package org.tapeloop.tools;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.fc.statistics.Refusal;
import org.tapeloop.fc.statistics.RefusalLog;
import org.tapeloop.runtime.VirtualScheduler;

/** It is here, where there is a log to read. */
class RefusalLogTest {
    @Test
    void aFloodIsCountedInFullAndLoggedInPart() {
        Logger logger = (Logger) LoggerFactory.getLogger(RefusalLog.class);
        ListAppender<ILoggingEvent> lines = new ListAppender<>();
        lines.start();
        logger.setLevel(Level.WARN);
        logger.addAppender(lines);
        VirtualScheduler time = new VirtualScheduler();
        PortStatistics statistics = new PortStatistics();
        RefusalLog log = new RefusalLog("drive0", statistics, time);
        try {
            IntStream.range(0, 1000).forEach(each -> log.add(new Wwn(1), Refusal.WRONG_SECRET));
            assertThat(lines.list).hasSize(1);
            IntStream.range(0, 1000).forEach(each -> log.add(new Wwn(each), Refusal.NOT_ALLOWED));
            assertThat(lines.list).hasSize(16).last().asString().contains("only counted");
            time.advance(Duration.ofMinutes(10));
            log.add(new Wwn(1), Refusal.WRONG_SECRET);
            assertThat(lines.list).hasSize(17);
            assertThat(statistics.refusals.get(Refusal.NOT_ALLOWED)).isEqualTo(1000);
        } finally {
            logger.detachAppender(lines);
            logger.setLevel(null);
        }
    }
}
