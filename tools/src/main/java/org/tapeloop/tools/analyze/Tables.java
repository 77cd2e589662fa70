package org.tapeloop.tools.analyze;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.stream.Collectors;
import org.tapeloop.lab.analysis.Analysis;
import org.tapeloop.lab.analysis.Words;
import org.tapeloop.text.Choices;
import org.tapeloop.text.Plurals;
import org.tapeloop.tools.output.Table;

/** The parts of a report that the text and the page have in common. */
final class Tables {
    private static final String NONE = "-";

    private Tables() {}

    static String summary(Analysis.Summary capture) {
        return Plurals.count(capture.frames(), "frame") + " in " + Words.number(capture.seconds()) + " s from "
                + Instant.EPOCH
                        .plus(capture.startEpochMicros(), ChronoUnit.MICROS)
                        .truncatedTo(ChronoUnit.SECONDS)
                        .toString()
                        .replace("T", " ")
                        .replace("Z", " UTC")
                + ": " + capture.fcFrames() + " Fibre Channel, " + capture.fipFrames() + " FIP, "
                + capture.otherFrames() + " other."
                + (capture.loopInitializations() == 0
                        ? ""
                        : " The loop initialized " + Plurals.count(capture.loopInitializations(), "time") + ".");
    }

    /** Such as {@code 7 findings: 5 recovery, 2 no-status.} */
    static String verdict(Analysis analysis) {
        long total = analysis.findingTotal();
        if (total == 0) {
            return "No findings.";
        }
        return Plurals.count(total, "finding") + ": "
                + analysis.findingCounts().stream()
                        .map(each -> each.count() + " " + Choices.nameOf(each.kind()))
                        .collect(Collectors.joining(", "))
                + (total == analysis.findings().size() ? "." : ". The earliest of each kind are listed.");
    }

    static Table ports(Analysis analysis) {
        Table table = new Table("Address", "Port name", "Role", "Sent", "Received", "Description");
        for (Analysis.Port port : analysis.ports()) {
            table.add(
                    port.address(),
                    Objects.requireNonNullElse(port.portName(), NONE),
                    port.roles().isEmpty() ? NONE : String.join(", ", port.roles()),
                    port.framesSent(),
                    port.framesReceived(),
                    port.description());
        }
        return table;
    }

    static Table logins(Analysis analysis) {
        Table table = new Table("From", "To", "Service", "Sent", "Accepted", "Frames");
        for (Analysis.Login login : analysis.logins()) {
            table.add(
                    login.from(),
                    login.to(),
                    login.service(),
                    login.sent(),
                    login.accepted(),
                    login.frames().stream().map(String::valueOf).collect(Collectors.joining(", "))
                            + (login.sent() > login.frames().size() ? ", ..." : ""));
        }
        return table;
    }

    static String title(Analysis.Host host) {
        return "Host " + host.address() + (host.portName() == null ? "" : ", " + host.portName());
    }

    static String totals(Analysis.Host host) {
        Analysis.Traffic total = host.total();
        Analysis.Latency latency = total.latency();
        return Plurals.count(total.commands(), "command") + " in " + Words.number(total.seconds()) + " s ("
                + Words.number(total.commandsPerSecond()) + " a second), at most " + host.mostInFlight()
                + " in flight. Read "
                + Words.bytes((double) total.bytesRead()) + " and wrote " + Words.bytes((double) total.bytesWritten())
                + ". "
                + (latency == null ? "" : "The median latency is " + Words.time(latency.medianMicros()) + ". ")
                + "Sent " + host.recs() + " REC, " + host.srrs() + " SRR and " + host.aborts() + " ABTS.";
    }

    static Table commands(Analysis.Host host) {
        Table table = new Table(
                "Target", "Command", "Count", "Answered", "Data", "Rate", "Median", "99%", "Slowest", "At frame");
        for (Analysis.CommandCount row : host.commands()) {
            Analysis.Traffic traffic = row.traffic();
            Analysis.Latency latency = traffic.latency();
            double bytes = (double) traffic.bytesRead() + (double) traffic.bytesWritten();
            table.add(
                    row.target(),
                    row.command(),
                    traffic.commands(),
                    traffic.answered(),
                    bytes == 0 ? NONE : Words.bytes(bytes),
                    traffic.bytesPerSecond() == 0 ? NONE : Words.bytes(traffic.bytesPerSecond()) + "/s",
                    latency == null ? NONE : Words.time(latency.medianMicros()),
                    latency == null ? NONE : Words.time(latency.p99Micros()),
                    latency == null ? NONE : Words.time(latency.maxMicros()),
                    latency == null ? NONE : latency.slowestFrame());
        }
        return table;
    }

    static Table statuses(Analysis.Host host) {
        Table table = new Table("Count", "First frame", "Status");
        host.statuses().forEach(row -> table.add(row.count(), row.firstFrame(), row.status()));
        return table;
    }
}
