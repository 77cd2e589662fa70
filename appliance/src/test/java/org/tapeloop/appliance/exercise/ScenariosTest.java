package org.tapeloop.appliance.exercise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.appliance.Policies;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.host.BackupJob;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.exercise.LadderLine;
import org.tapeloop.lab.exercise.Result;
import org.tapeloop.lab.exercise.Scenario;
import org.tapeloop.lab.exercise.Scenarios;
import org.tapeloop.lab.exercise.Verdict;

/** Every scenario can pass, can fail, and says so when it has shown nothing. */
class ScenariosTest {
    private static final Duration WAIT = Duration.ofSeconds(30);
    private static final AccessPolicy MUTUAL = Policies.mutual(Simulation.HOST);

    /** A scenario, a defect that it is there to find, and how the verdict must put it. */
    private static final String DEFECTS = """
            lost-command          | NO_REC                | no sign in 30 s that the host sends REC
            lost-transfer-ready   | IMPATIENT             | sends ABTS before it sends REC
            lost-write-data       | NO_REC                | that the host sends REC
            lost-last-write-data  | NO_SRR                | that the host sends SRR
            lost-read-data        | COUNTS_NO_DATA        | completes the command before it sends SRR
            lost-last-read-data   | COUNTS_NO_DATA        | completes the command before it sends SRR
            lost-write-status     | NO_SRR                | that the host sends SRR
            lost-read-status      | NO_REC                | that the host sends REC
            lost-filemark-status  | IMPATIENT             | sends ABTS before it sends REC
            lost-move-status      | NO_SRR                | that the host completes the command or reads the inventory
            lost-rec-reply        | ONE_REC               | that the host sends REC or sends ABTS
            lost-srr              | ONE_SRR               | that the host sends SRR or sends ABTS
            lost-abts-reply       | ONE_ABTS              | that the host sends ABTS or sends LOGO
            bad-crc-read-data     | COUNTS_NO_DATA        | completes the command before it sends SRR
            truncated-read-data   | COUNTS_NO_DATA        | completes the command before it sends SRR
            aborted-read-data     | COUNTS_NO_DATA        | completes the command before it sends SRR
            duplicate-read-data   | HANGS                 | that the host completes the command or sends ABTS
            reordered-read-data   | HANGS                 | that the host completes the command or sends ABTS
            late-status           | IMPATIENT             | sends ABTS before it completes the command
            slow-filemark         | IMPATIENT             | sends ABTS before it completes the command
            slow-move             | IMPATIENT             | sends ABTS before it completes the command
            confirm-status        | NO_CONFIRMATION       | that the host sends FCP_CONF
            busy-filemark         | TAKES_ERRORS_FOR_GOOD | moves on before it repeats the command
            busy-move             | GIVES_UP              | that the host repeats the command
            not-ready             | TAKES_ERRORS_FOR_GOOD | goes on blind
            reset-attention       | TAKES_ERRORS_FOR_BUSY | goes on blind
            cap-attention         | TAKES_ERRORS_FOR_BUSY | repeats the command before it reads the inventory
            deferred-write-error  | TAKES_ERRORS_FOR_GOOD | goes on blind
            unreadable-block      | TAKES_ERRORS_FOR_BUSY | that the host finds its place
            stuck-picker          | GIVES_UP              | that the host repeats the command or reads the inventory
            surprise-logo         | NEVER_REPOSITIONS     | goes on blind
            surprise-prlo         | NO_ANSWERS            | that the host accepts PRLO
            busy-plogi            | ONE_LOGIN             | that the host sends PLOGI
            ignored-plogi         | ONE_LOGIN             | that the host sends PLOGI
            busy-prli             | ONE_LOGIN             | that the host sends PRLI
            ignored-prli          | ONE_LOGIN             | that the host sends PRLI
            clear-virtual-links   | NEVER_REPOSITIONS     | goes on blind
            busy-flogi            | ONE_LOGIN             | that the host sends FLOGI
            ignored-flogi         | ONE_LOGIN             | that the host sends FLOGI
            busy-neighbour        | ONE_LOGIN             | that the host sends FLOGI
            rscn-storm            | NO_ANSWERS            | that the host accepts RSCN
            impostor-after-rscn   | TRUSTS_ANY_NAME       | no sign in 5 s that the host sends LOGO or sends PLOGI
            impostor-after-lip    | TRUSTS_ANY_NAME       | resumes I/O before it sends LOGO or sends PLOGI
            lip-during-write      | NO_AUTHENTICATION     | no sign in 300 s that the host sends ADISC
            loop-failure          | NO_AUTHENTICATION     | no sign in 300 s that the host sends ADISC
            lip-behind-switch     | HANGS                 | that the host completes the command or sends ABTS
            reset-lip             | NEVER_REPOSITIONS     | goes on blind
            alpa-change           | NO_AUTHENTICATION     | that the host logs in
            bypass                | NO_AUTHENTICATION     | that the host sends ADISC
            bit-error             | NO_SRR                | that the host sends SRR
            withheld-credit       | IMPATIENT             | sends ABTS before it completes the command
            loss-of-signal        | NO_AUTHENTICATION     | that the host logs in
            power-cycle           | NEVER_REPOSITIONS     | goes on blind
            lost-challenge        | ONE_NEGOTIATE         | that the host authenticates
            busy-negotiate        | ONE_NEGOTIATE         | that the host authenticates
            rejected-reply        | IGNORES_AUTH_REJECT   | sends PRLI before it authenticates
            wrong-library-secret  | TRUSTS_ANY_RESPONSE   | authenticates before it rejects the authentication
            reauthentication      | NO_NEGOTIATE          | that the host authenticates
            """;

    static FaultyHost.Defect defectFoundBy(String scenario) {
        return FaultyHost.Defect.valueOf(defectRow(scenario)[1]);
    }

    private static String[] defectRow(String scenario) {
        return DEFECTS.lines()
                .filter(line -> line.startsWith(scenario + " "))
                .findFirst()
                .orElseThrow()
                .split(" *\\| ", -1);
    }

    static List<String> names() {
        return Scenarios.names();
    }

    @ParameterizedTest
    @MethodSource("names")
    void theBuiltInHostPassesInEveryTopologyThatFits(String name) {
        Scenario scenario = Scenarios.named(name);
        assertThat(scenario.misfit(Simulation.topologyFor(scenario))).isEmpty();
        for (TopologyKind topology : Simulation.TOPOLOGIES) {
            VirtualLibrary library = Simulation.newLibrary(scenario, topology);
            try (library) {
                Result result = Simulation.run(library, scenario, link -> link, WAIT);
                assertThat(result.verdict())
                        .as("%s: %s", topology, result.reason())
                        .isEqualTo(scenario.misfit(topology).isEmpty() ? Verdict.PASS : Verdict.NOT_APPLICABLE);
                assertThat(library.faults().rules()).isEmpty();
            }
            assertThat(library.usedBufferBytes()).as("leaked in %s", topology).isZero();
        }
    }

    @ParameterizedTest
    @MethodSource("names")
    void aFaultyHostFails(String name) {
        Scenario scenario = Scenarios.named(name);
        try (VirtualLibrary library = Simulation.newLibrary(scenario, Simulation.topologyFor(scenario))) {
            Result result =
                    Simulation.run(library, scenario, link -> new FaultyHost(link, defectFoundBy(name), library), WAIT);
            assertThat(result.reason()).contains(defectRow(name)[2]);
            assertThat(result.verdict()).isEqualTo(Verdict.FAIL);
            assertThat(result.recoverySeconds()).isNull();
            assertThat(result.steps()).extracting(Result.Check::met).contains(false);
        }
    }

    @ParameterizedTest
    @MethodSource("names")
    void anIdleHostIsNotTriggered(String name) {
        Scenario scenario = Scenarios.named(name);
        try (VirtualLibrary library = Simulation.newLibrary(scenario, Simulation.topologyFor(scenario))) {
            Simulation.attachHost(library, scenario, link -> link);
            assertThat(Simulation.judge(library, scenario, WAIT).verdict()).isEqualTo(Verdict.NOT_TRIGGERED);
        }
    }

    /** Every LIP and every new login then has a transaction in it. */
    @ParameterizedTest
    @MethodSource("names")
    void theBuiltInHostPassesWithMutualDhChapToo(String name) {
        Scenario scenario = Scenarios.named(name);
        for (TopologyKind topology : Simulation.TOPOLOGIES) {
            if (scenario.misfit(topology).isEmpty()) {
                VirtualLibrary library = new VirtualLibrary(topology, MUTUAL);
                try (library) {
                    Result result = Simulation.run(library, scenario, link -> link, WAIT);
                    assertThat(result.verdict())
                            .as("%s: %s", topology, result.reason())
                            .isEqualTo(Verdict.PASS);
                }
                assertThat(library.usedBufferBytes())
                        .as("leaked in %s", topology)
                        .isZero();
            }
        }
    }

    @Test
    void dhChapScenariosDoNotApplyToAHostThatDoesLess() {
        try (VirtualLibrary plain = new VirtualLibrary(TopologyKind.FABRIC);
                VirtualLibrary oneWay = Simulation.newLibrary(Scenarios.named("lost-challenge"), TopologyKind.FABRIC)) {
            assertThat(List.of(
                            Simulation.run(plain, Scenarios.named("lost-challenge"), link -> link, WAIT),
                            Simulation.run(oneWay, Scenarios.named("wrong-library-secret"), link -> link, WAIT)))
                    .allMatch(result -> result.verdict() == Verdict.NOT_APPLICABLE)
                    .extracting(Result::reason)
                    .containsExactly(
                            "the host does not authenticate with DH-CHAP", "the host does not ask for mutual DH-CHAP");
        }
    }

    @Test
    void theSwitchsLogoutInTheHostsNameIsNotTheHosts() {
        Scenario scenario =
                scenario("faults: {fault: clear-virtual-links, opcode: write}\nexpect: {must: sends LOGO, within: 1s}");
        Result result = Simulation.run(scenario, null, WAIT);
        assertThat(result.ladder()).extracting(LadderLine::text).contains("LOGO, from the switch in the host's name");
        assertThat(result.verdict()).isEqualTo(Verdict.FAIL);
    }

    @Test
    void aFilemarkIsBlindOnlyBeforeTheHostHasFoundItsPlace() {
        String expect = "expect: {must-not: writes a filemark blind, within: 1s}";
        assertThat(Simulation.run(scenario("faults: {fault: busy, opcode: write}\n" + expect), null, WAIT)
                        .reason())
                .isEqualTo("the host writes a filemark blind");
        assertThat(Simulation.run(scenario("faults: {fault: busy, opcode: rewind}\n" + expect), null, WAIT)
                        .verdict())
                .isEqualTo(Verdict.PASS);
    }

    @Test
    void aFaultThatStrikesEveryPortIsJudgedAtEveryPort() {
        Scenario scenario = scenario("faults: {fault: withhold-credit}\nexpect: {must-not: resumes I/O, within: 10s}");
        assertThat(Simulation.run(scenario, null, WAIT).reason()).isEqualTo("the host resumes I/O");
    }

    @Test
    void afterAFaultAtTheSwitchAHostCanFindItsPlace() {
        Scenario scenario = scenario("""
                faults: {fault: delay, port: switch, frame: ct-reply, delay: 1ms}
                expect: {must: resumes I/O, must-not: goes on blind}
                """);
        try (VirtualLibrary library = new VirtualLibrary(TopologyKind.FABRIC)) {
            BackupJob job = Simulation.newJob(library, Simulation.attachHost(library, scenario, link -> link));
            library.faults()
                    .arm(scenario("faults: {fault: rscn-storm}\nexpect: {must: logs in}")
                            .faults());
            job.start();
            assertThat(Simulation.judge(library, scenario, WAIT).reason()).isEqualTo("the host resumes I/O");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"repeats the command", "completes the command"})
    void aBanAboutACommandThatNoFaultStruckIsNoPass(String act) {
        Scenario scenario =
                scenario("faults: {fault: logo, port: drive0}\nexpect: {must-not: " + act + ", within: 1s}");
        Result result = Simulation.run(scenario, null, WAIT);
        assertThat(result.verdict()).isEqualTo(Verdict.NOT_TRIGGERED);
        assertThat(result.reason()).contains("struck no command");
    }

    @Test
    void aSecondFaultThatNeverFiresIsNoPass() {
        Result result = Simulation.run(scenario("""
                faults:
                  - {fault: busy, opcode: write}
                  - {fault: drop, frame: abts}
                expect: {must-not: sends LOGO, within: 1s}
                """), null, Duration.ofSeconds(1));
        assertThat(result.verdict()).isEqualTo(Verdict.NOT_TRIGGERED);
        assertThat(result.reason()).endsWith("drop --frame abts");
    }

    @Test
    void wrongDataFailsTheBuiltInHostThoughTheWireLooksRight() {
        Scenario scenario = scenario("faults: {fault: busy, opcode: write}\nexpect: {must: resumes i/o}");
        try (VirtualLibrary library = new VirtualLibrary(TopologyKind.FABRIC)) {
            Result result = Simulation.run(
                    library,
                    scenario,
                    link -> new FaultyHost(link, FaultyHost.Defect.TAKES_ERRORS_FOR_GOOD, library),
                    WAIT);
            assertThat(result.reason()).isEqualTo("the host read back other data than it wrote");
        }
    }

    @Test
    void theEvidenceIsBoundedAndKeepsTheDecidingFrame() {
        Result result = Simulation.run(scenario("""
                faults: {fault: busy, opcode: write}
                expect:
                  - {must-not: sends LOGO, within: 15s}
                  - {must: finds its place}
                """), null, WAIT);
        assertThat(result.capture().length).isBetween(100_000, 500_000);
        assertThat(result.ladder()).hasSizeLessThan(80);
        assertThat(result.ladder()
                        .subList(result.ladder().size() - 3, result.ladder().size()))
                .extracting(LadderLine::text)
                .satisfiesExactly(
                        frame -> assertThat(frame).matches("FCP_RSP .* GOOD.*"),
                        finding -> assertThat(finding).isEqualTo("the host finds its place"),
                        gap -> assertThat(gap).startsWith("the capture was full"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            faults: {fault: drop}                                              | line 1: the scenario has no 'expect'
            faults: {fault: drop}; expect: {must: sings}                       | line 3: 'sings' is not one of sends REC, sends SRR
            faults: {fault: drop}; expect: {within: 1s}                        | line 3: a step needs 'must' or 'must-not'
            faults: {fault: drop}; expect: {must: logs in, must-not: Logs_In}  | line 3: the same act
            faults: []; expect: {must: logs in}                                | line 2: the list is empty
            faults: {fault: drop}; expect: {must: logs in}; needs: luck        | line 4: 'luck' is not one of retry, confirm
            faults: {fault: drop}; expects: {must: logs in}                    | line 3: unknown key 'expects'
            """)
    void aBadScenarioIsRefusedWithItsLine(String text, String message) {
        assertThatThrownBy(() -> scenario(text.replace("; ", "\n"))).hasMessageContaining("mine.yaml, " + message);
    }

    private static Scenario scenario(String body) {
        return Scenario.read(("name: mine\n" + body).getBytes(StandardCharsets.UTF_8), "mine.yaml");
    }
}
