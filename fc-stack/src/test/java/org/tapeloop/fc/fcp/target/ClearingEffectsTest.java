package org.tapeloop.fc.fcp.target;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.tapeloop.fc.coding.TestFrames;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.TargetRig;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.TargetPort;

/**
 * Every cell of the L700 manual's table 5-26, seen from the wire: a subject sets something up, an actor causes the
 * event, and the subject looks whether it is still there. The table holds for a unit with the L700's rules.
 */
class ClearingEffectsTest extends TargetRig {
    private static final List<String> EVENTS = List.of(
            "power on",
            "LIP reset",
            "LOGO,PLOGI",
            "ABTS",
            "PRLI,PRLO",
            "TPRLO",
            "target reset",
            "clear task set",
            "abort task set",
            "LU reset");

    /** For all initiators, then for the one that acts. "Only ports of specific type" means FCP's, so all, to TPRLO. */
    private static final String TABLE = """
            PLOGI parameters     | YYNNNNNNNN | --YNNNNNNN
            open sequences       | YYNNNYYYNY | --YNY---Y-
            PRLI parameters      | YYNNNYNNNN | --YNYNNNNN
            open exchanges       | YYNNNYYYNY | --YNY---Y-
            mode pages           | YYNNNYYNNY | --YNY--NN-
            unit attentions      | YYNNNYYNNY | --YNY--NN-
            reservations         | YYNNNYYNNY | --YNY--NN-
            persistent           | YNNNNNNNNN | --NNN--NN-
            prevent              | YYNNNYYNNY | --NNY--NN-
            exchange information | YYNNNYYNNY | --YNY--NN-
            """;

    static Stream<Arguments> cells() {
        List<Arguments> cells = new ArrayList<>();
        for (String[] row : TABLE.lines().map(line -> line.split(" *\\| ", -1)).toList()) {
            for (int column = 0; column < EVENTS.size(); column++) {
                boolean all = row[1].charAt(column) == 'Y';
                for (String event : EVENTS.get(column).split(",", -1)) {
                    cells.add(Arguments.of(row[0], event, "another port", all));
                    cells.add(Arguments.of(row[0], event, "the actor", all || row[2].charAt(column) == 'Y'));
                }
            }
        }
        return cells.stream();
    }

    static Stream<String> events() {
        return EVENTS.stream().flatMap(column -> Stream.of(column.split(",", -1)));
    }

    @ParameterizedTest(name = "{0} of {2} after {1}: cleared is {3}")
    @MethodSource("cells")
    void eachEventClearsWhatItsColumnSays(String object, String event, String whose, boolean cleared) {
        unit.rules.preventionOutlasts(ClearingCause.LOGOUT).thirdPartyLogoutClearsAll();
        assertThat(isCleared(object, event, whose)).isEqualTo(cleared);
    }

    /** SPC-3 ends a PREVENT with its nexus, so the two cells for LOGO and PLOGI differ from the L700's. */
    @ParameterizedTest(name = "{0} of {2} after {1}")
    @MethodSource("cells")
    void anyOtherUnitFollowsSpc(String object, String event, String whose, boolean clearedByL700) {
        boolean endsPrevent = object.equals("prevent") && event.matches("LOGO|PLOGI") && whose.equals("the actor");
        assertThat(isCleared(object, event, whose)).isEqualTo(clearedByL700 || endsPrevent);
    }

    private boolean isCleared(String object, String event, String whose) {
        Peer subject = whose.equals("the actor") ? host : other;
        logInBoth();
        BooleanSupplier isGone = setUp(object, subject);
        cause(event);
        return isGone.getAsBoolean();
    }

    private void logInBoth() {
        other.logIn(Peer.LINUX);
        host.logIn(Peer.LINUX);
        // The exchange that ABTS names.
        host.commandUnit("0666", "0001 00*30");
        host.outcome();
    }

    private BooleanSupplier setUp(String object, Peer subject) {
        switch (object) {
            case "PLOGI parameters" -> {
                return () -> !isLoggedIn(subject) || takesLargerFrames(subject);
            }
            case "PRLI parameters" -> {
                return () -> !asksForConfirmation(subject);
            }
            case "open sequences" -> {
                subject.command("0010", "0a00 000008", 1, 8);
                subject.expect("05 08 890000 .. 0000 0010 ?rx", "..*12");
                subject.send("01 08 000008 01 0000 0010 $rx", "01020304");
                return () -> {
                    subject.send("n 01 08 090008 01 0001 0010 $rx 00000004", "05060708");
                    return unit.written.isEmpty() || !subject.outcome().equals("00");
                };
            }
            case "open exchanges" -> {
                subject.command("0010", "a5 05");
                return () -> {
                    long before = statistics.frames.get(TappedLink.Direction.SENT);
                    script.after(5);
                    return statistics.frames.get(TappedLink.Direction.SENT) == before
                            || !subject.outcome().equals("00");
                };
            }
            case "mode pages" -> {
                assertThat(subject.run("15 10 0000 08", "00000000 02025500")).isEqualTo("00");
                return () -> {
                    attentions(subject);
                    subject.command("0010", "1a 00 02 00 08", 2, 8);
                    subject.expect("01 08 880008 .. 0000 0010 ....", "07000000 0202 ?page");
                    return subject.outcome().equals("00")
                            && script.expand("$page").equals("0000");
                };
            }
            case "unit attentions" -> {
                unit.unit.raise(Sense.unitAttention(Asc.NOT_READY_TO_READY_CHANGE));
                return () -> !attentions(subject).contains("6/28/00");
            }
            case "reservations" -> {
                assertThat(subject.run("16")).isEqualTo("00");
                return this::aNewcomerMeetsNoConflict;
            }
            case "persistent" -> {
                assertThat(subject.run("5f 00 00 0000 00000018", "00*15 01 00*8"))
                        .isEqualTo("00");
                assertThat(subject.run("5f 01 03 0000 00000018", "00*7 01 00*16"))
                        .isEqualTo("00");
                return this::aNewcomerMeetsNoConflict;
            }
            case "prevent" -> {
                assertThat(subject.run("1e 000000 01")).isEqualTo("00");
                return () -> !unit.removal.isPrevented();
            }
            default -> {
                subject.command("0010", "b800 000000");
                subject.expect("07 08 990000 .. 0000 0010 ?rx", Peer.GOOD);
                return () -> {
                    if (!isLoggedIn(subject)) {
                        return true;
                    }
                    subject.rec("0010 $rx", "?code .*");
                    return script.expand("$code").equals("0100");
                };
            }
        }
    }

    /** PLOGI and PRLI offer other parameters than before, which shows that the first are gone. */
    private void cause(String event) {
        switch (event) {
            case "power on" -> {
                target.powerCycle();
                script.loopUp(0xEF);
            }
            case "LIP reset" -> {
                script.raise(new LinkEvent.LoopInitializing(true));
                script.loopUp(0xEF);
            }
            case "LOGO" -> host.ask("05000000 00000001 2000000000000001", Peer.ACC);
            case "PLOGI" -> host.portLogin(512);
            case "ABTS" -> host.abort("0666 ffff");
            case "PRLI" -> host.processLogin(Peer.NO_CONF);
            case "PRLO" -> host.ask("21100014 08000000 00*12", "02100014 08000100 00*12");
            case "TPRLO" -> host.ask("24100014 08001000 00*12", "02100014 08000100 00*12");
            case "target reset" -> host.manage(0, "20", "00");
            case "clear task set" -> host.manage(0, "04", "00");
            case "abort task set" -> host.manage(0, "02", "00");
            default -> host.manage(0, "10", "00");
        }
    }

    /** Asks the other logical unit, so as to confirm nothing. */
    private boolean isLoggedIn(Peer subject) {
        subject.commandUnit("0020", "0001 00*30");
        return !subject.outcome().equals("LOGO");
    }

    /** Logs in again as far as it must, and returns the unit attentions that were waiting. */
    private List<String> attentions(Peer subject) {
        List<String> seen = new ArrayList<>();
        for (String outcome = subject.run("00"); !outcome.equals("00"); outcome = subject.run("00")) {
            seen.add(outcome);
            assertThat(seen).hasSizeLessThan(9);
            if (outcome.equals("LOGO")) {
                subject.portLogin(256);
            } else if (outcome.equals("PRLO")) {
                subject.processLogin(Peer.NO_CONF);
            }
        }
        return seen;
    }

    private boolean takesLargerFrames(Peer subject) {
        attentions(subject);
        subject.command("0010", "b800 000104", 2, 260);
        if (subject.expect("01 08 8.0008 .. 0000 0010 ....", ".*").has(FCtl.END_SEQUENCE)) {
            subject.outcome();
            return true;
        }
        subject.expect("n 01 08 880008 .. 0001 0010 .... 00000100", "..*4");
        subject.outcome();
        return false;
    }

    private boolean asksForConfirmation(Peer subject) {
        attentions(subject);
        subject.command("0010", "a5");
        return !subject.expect("07 08 .90000 .. 0000 0010 ....", ".*").has(FCtl.LAST_SEQUENCE);
    }

    private boolean aNewcomerMeetsNoConflict() {
        return script.peer(4).logIn(Peer.LINUX).run("00").equals("00");
    }

    /** The rows "only for seq. with aborted exchange" and "specific task". */
    @Test
    void abtsEndsItsOwnExchangeAndSequenceOnly() {
        logInBoth();
        BooleanSupplier sequenceIsGone = setUp("open sequences", host);
        host.command("0011", "a5");
        host.abort("0010 $rx");
        host.expect("07 08 890000 .. 0000 0011 ....", Peer.GOOD_CONFIRM);
        assertThat(sequenceIsGone.getAsBoolean()).isTrue();
    }

    /** The port holds neither login credit nor a CRN, so in those rows cleared and kept must look alike. */
    @ParameterizedTest
    @MethodSource("events")
    void loginCreditStaysZeroAndAnyCrnIsTaken(String event) {
        logInBoth();
        for (Peer subject : List.of(host, other)) {
            subject.commandUnit("0010", "00*8 07000000 00*20");
            assertThat(subject.outcome()).isEqualTo("00");
        }
        cause(event);
        for (Peer subject : List.of(host, other)) {
            attentions(subject);
            subject.commandUnit("0010", "00*8 03000000 00*20");
            assertThat(subject.outcome()).isEqualTo("00");
            subject.ask(subject.login("50", 256), "02000000 0909 0000 .*");
        }
    }

    /** Only these two events reach the link; the next test shows that a loop port then asks for its hard address. */
    @ParameterizedTest
    @MethodSource("events")
    void noOtherEventTouchesTheLoop(String event) {
        logInBoth();
        cause(event);
        assertThat(script.starts).isEqualTo(event.equals("power on") ? 2 : 1);
        assertThat(script.lips).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"power on, true", "LIP reset, true", "LIP, false"})
    void powerOnAndAResetLipGoBackToTheHardAddress(String event, boolean hard) {
        VirtualScheduler time = script.scheduler;
        Hub hub = new Hub(time, new TestFrames());
        List<LoopPort> ports = IntStream.rangeClosed(1, 3)
                .mapToObj(n -> new LoopPort(
                        time,
                        PortSettings.nlPort("port" + n, new Wwn(n)).withHardAlpa(n < 3 ? 0xEF : 0x10),
                        LoopListener.NONE))
                .toList();
        List<LocalPort> locals = new ArrayList<>();
        List<FcpTarget> targets = new ArrayList<>();
        for (LoopPort link : ports) {
            hub.add(link);
            LocalPort local = new LocalPort(port.identity(), link, time, new PortStatistics(), false);
            TargetPort device = new TargetPort(0, 1, LogicalUnit.absent("absent", SenseFormat.SHORTEST));
            targets.add(new FcpTarget(local, device, script.allocator, Confirmation.SAFE));
            local.start(targets.get(locals.size()));
            locals.add(local);
            time.advance(Duration.ofSeconds(1));
        }
        int soft = locals.get(1).portId();
        assertThat(soft).isNotIn(0, 0xEF);
        locals.get(0).stop();
        time.advance(Duration.ofSeconds(1));

        if (event.equals("power on")) {
            targets.get(1).powerCycle();
        } else {
            ports.get(2).initializeLoop(event.equals("LIP") ? Lip.F7 : soft, 0x10);
        }
        time.advance(Duration.ofSeconds(1));
        assertThat(locals.get(1).portId()).isEqualTo(hard ? 0xEF : soft);
        locals.forEach(LocalPort::stop);
    }
}
