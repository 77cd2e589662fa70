package org.tapeloop.fc.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.fc.auth.Vectors.GX;
import static org.tapeloop.fc.auth.Vectors.GY;
import static org.tapeloop.fc.auth.Vectors.R1;
import static org.tapeloop.fc.auth.Vectors.R2;
import static org.tapeloop.fc.auth.Vectors.message;
import static org.tapeloop.fc.auth.Vectors.reject;
import static org.tapeloop.fc.auth.Vectors.reply;
import static org.tapeloop.fc.auth.Vectors.success;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.Authentication;
import org.tapeloop.fc.port.Gate;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.TargetRig;
import org.tapeloop.fc.statistics.Refusal;
import org.tapeloop.runtime.Worker;

/** A target that lets in only {@code host}, and only with DH-CHAP, in literal bytes. */
class ResponderTest extends TargetRig {
    private static final String HOST_NAME = "2000000000000001";
    private static final String PRLI = "20100014 08002000 00*8 " + Peer.LINUX;
    private static final String AUTHENTICATION_REQUIRED = "01000000 00034800";
    private static final String CHALLENGE = Vectors.challenge(1, "500104f000000001", GX);
    private static final String RESTART = reject(1, "0208");
    private static final String OWN_NAME = "500104f000000001";

    /** The library's AUTH_Negotiate after a transaction in SHA-1 and the 1024-bit group, with any identifier. */
    private static final String ASKS_AGAIN = "90000b01 00000028 ..*4 0001 0008 " + OWN_NAME
            + " 00000001 00000014 00000001 0001 0001 00000006 0002 0001 00000001";

    private final Queue<Runnable> heldJobs = new ArrayDeque<>();
    private boolean holdsJobs;
    private boolean required = true;
    private Algorithms algorithms = Algorithms.ALL;
    private Secrets secrets = new Secrets(Vectors.HOST, Vectors.LIBRARY);

    @Override
    protected Gate gate() {
        Worker worker = Worker.on(
                job -> {
                    if (holdsJobs) {
                        heldJobs.add(job);
                    } else {
                        job.run();
                    }
                },
                script.scheduler);
        Calculator calculator = new Calculator(worker, Vectors.dice(0x11, 0x22));
        return new Gate() {
            @Override
            public boolean admits(Wwn portName) {
                return portName.equals(Wwn.parse(HOST_NAME));
            }

            @Override
            public boolean isUnrestricted(Wwn portName) {
                return false;
            }

            @Override
            public DhChap dhChapWith(Wwn portName) {
                return new DhChap(secrets, algorithms, required, calculator);
            }

            @Override
            public boolean watchesFabric() {
                return true;
            }
        };
    }

    private static void portLogin(Peer peer) {
        peer.ask(Vectors.secured(peer.login("03", 2048)), "02000000 0909 0000 8820 ..*106");
    }

    private static String negotiate(String name, int protocol, int hash, int group) {
        return message(
                "0b",
                40,
                1,
                "0001 0008 %s 00000001 00000014 %08x 0001 0001 %08x 0002 0001 %08x"
                        .formatted(name, protocol, hash, group));
    }

    /** Sends a message, and accepts the one that must follow. */
    private static void converse(Peer peer, String sent, String expected) {
        peer.ask(sent, Peer.ACC);
        peer.expectRequest(expected);
        peer.reply(Peer.ACC);
    }

    private static void getChallenged(Peer peer) {
        converse(peer, negotiate(HOST_NAME, 1, 6, 1), CHALLENGE);
    }

    private void logInOneWay() {
        portLogin(host);
        getChallenged(host);
        converse(host, reply(1, R1, GY, ""), success(1, ""));
        host.processLogin(Peer.LINUX);
        assertThat(host.run("00")).startsWith("6/29");
    }

    private void expectRefusal(Peer peer, String sent, String codes, Refusal counted) {
        peer.ask(sent, Peer.ACC);
        peer.expectRequest(reject(1, codes));
        peer.expectLogo();
        peer.reply(Peer.ACC);
        assertThat(statistics.refusals.get(counted)).isEqualTo(1);
        peer.request(PRLI);
        assertThat(peer.outcome()).isEqualTo("LOGO");
    }

    private void expectShutOut(Peer peer) {
        peer.ask(PRLI, AUTHENTICATION_REQUIRED);
        peer.command("0010", "00");
        script.expectNothing();
    }

    private void lipAndAdisc() {
        script.loopUp(0xEF);
        host.authenticate();
        host.expectRequest(ASKS_AGAIN);
        host.reply(Peer.ACC);
    }

    @Test
    void nothingIsServedBeforeTheLastMessageOfAMutualTransaction() {
        portLogin(host);
        expectShutOut(host);
        host.authenticate();
        host.ask(host.login("50", 2048), "02000000 0909 0000 8820 ..*106");
        host.ask("24100014 08001000 00*12", AUTHENTICATION_REQUIRED);
        getChallenged(host);
        expectShutOut(host);
        converse(host, reply(1, R1, GY, "33*20"), success(1, R2));
        expectShutOut(host);
        assertThat(port.logins().find(1).authentication()).isEqualTo(Authentication.PENDING);

        host.ask(success(1, ""), Peer.ACC);
        host.processLogin(Peer.LINUX);
        script.after(600);
        assertThat(host.run("00")).startsWith("6/29");
        assertThat(port.logins().find(1).authentication()).isEqualTo(Authentication.MUTUAL);
    }

    /** The offer is the Emulex driver's with the NULL group alone, behind a protocol that the port does not have. */
    @Test
    void theNullGroupIsPlainChap() {
        portLogin(host);
        converse(
                host,
                message(
                        "0b",
                        48,
                        1,
                        "0001 0008 " + HOST_NAME
                                + " 00000002 00000004 00000002 00000014 00000001 0001 0001 00000005 0002 0001 00000000"),
                message("10", 44, 1, "0001 0008 500104f000000001 00000005 00000000 00000010 11*16 00000000"));
        converse(
                host,
                message("11", 44, 1, "00000010 6904cdc640b23425eaa179fefa520bd6 00000000 00000010 33*16"),
                success(1, "f7e69c1cf7cc4b796f1dd7f03aeda324"));
    }

    @Test
    void aLoginIsRejectedOffTheListOrWithoutTheSecurityBit() {
        other.ask(Vectors.secured(other.login("03", 2048)), "01000000 00094400");
        host.ask(host.login("03", 2048), AUTHENTICATION_REQUIRED);

        assertThat(statistics.loggedInPorts).hasValue(0);
        assertThat(statistics.refusals.get(Refusal.NOT_ALLOWED)).isEqualTo(1);
        assertThat(statistics.refusals.get(Refusal.NO_DH_CHAP)).isEqualTo(1);
    }

    @Test
    void whereItIsOptionalOnlyAHostThatOffersItMustPass() {
        required = false;
        host.logIn(Peer.LINUX);
        portLogin(host);
        expectShutOut(host);
    }

    static Stream<Arguments> badOffers() {
        return Stream.of(
                Arguments.of(negotiate(HOST_NAME, 2, 6, 1), "0201", Refusal.NO_COMMON_ALGORITHM),
                Arguments.of(negotiate(HOST_NAME, 1, 6, 2), "0202", Refusal.NO_COMMON_ALGORITHM),
                Arguments.of(negotiate(HOST_NAME, 1, 4, 1), "0203", Refusal.NO_COMMON_ALGORITHM),
                Arguments.of(negotiate("2000000000000002", 1, 6, 1), "0105", Refusal.BAD_MESSAGE),
                Arguments.of("90000b02 00000000 00000001", "020a", Refusal.BAD_MESSAGE));
    }

    @ParameterizedTest
    @MethodSource("badOffers")
    void aBadOfferIsRejected(String offer, String codes, Refusal counted) {
        portLogin(host);
        expectRefusal(host, offer, codes, counted);
    }

    static Stream<Arguments> badReplies() {
        Stream<String> unsafe = Stream.concat(
                Stream.of("00*128", "00*127 01", Vectors.MOST_OF_P + "e2", Vectors.MOST_OF_P + "e3", "ff*128", GX)
                        .map(dhValue -> reply(1, R1, dhValue, "")),
                Stream.of(
                        reply(1, R1, GY, "11*20"),
                        message("11", 32, 1, "00000014 " + R1 + " 00000000 00000000"),
                        message("11", 140, 1, "00000000 00000080 " + GY + " 00000000"),
                        message("11", 164, 1, "00000014 " + R1 + " 00000080 " + GY + " 00000004 33*4"),
                        message("11", 8, 1, "7fffffff 00000000")));
        return Stream.concat(
                unsafe.map(sent -> Arguments.of(sent, "0106", Refusal.BAD_MESSAGE)),
                Stream.of(
                        Arguments.of(reply(1, R2, GY, "33*20"), "0105", Refusal.WRONG_SECRET),
                        Arguments.of(success(1, ""), "0107", Refusal.BAD_MESSAGE),
                        Arguments.of(CHALLENGE, "0107", Refusal.BAD_MESSAGE)));
    }

    @ParameterizedTest
    @MethodSource("badReplies")
    void aWrongDegenerateOrReflectedReplyEndsTheLogin(String sent, String codes, Refusal counted) {
        portLogin(host);
        getChallenged(host);
        expectRefusal(host, sent, codes, counted);
    }

    @Test
    void aChallengeIsNotAnsweredWithoutALibrarySecret() {
        secrets = new Secrets(Vectors.HOST, null);
        portLogin(host);
        getChallenged(host);
        expectRefusal(host, reply(1, R1, GY, "33*20"), "0105", Refusal.NO_LIBRARY_SECRET);
    }

    @Test
    void startingOverBuysNoTime() {
        portLogin(host);
        script.after(19);
        getChallenged(host);
        script.after(1);
        host.expectLogo();
        assertThat(statistics.refusals.get(Refusal.TIMED_OUT)).isEqualTo(1);
    }

    @Test
    void aNewPlogiStartsFromNothing() {
        logInOneWay();
        portLogin(host);
        expectShutOut(host);
        host.ask(success(1, ""), Peer.ACC);
        expectShutOut(host);
    }

    @ParameterizedTest
    @ValueSource(strings = {"2000000000000009", HOST_NAME})
    void aRefusedPortDoesNotInheritTheLoginAtItsAddress(String name) {
        logInOneWay();
        host.names = name + " 1000000000000001";
        host.ask(host.login("03", 2048), "01.*");
        assertThat(host.run("00")).isEqualTo("LOGO");
    }

    @Test
    void aForgedNameNeitherUsesNorEndsTheTrueHostsSession() {
        logInOneWay();
        other.names = host.names;
        portLogin(other);
        expectShutOut(other);
        other.ask("21100014 08000000 00*12", AUTHENTICATION_REQUIRED);
        getChallenged(other);
        expectRefusal(other, reply(1, R2, GY, ""), "0105", Refusal.WRONG_SECRET);
        assertThat(host.run("00")).isEqualTo("00");

        portLogin(other);
        getChallenged(other);
        converse(other, reply(1, R1, GY, ""), success(1, ""));
        assertThat(host.run("00")).isEqualTo("LOGO");
    }

    @Test
    void afterALipTheHostMayBeginTheNewTransactionItself() {
        logInOneWay();
        lipAndAdisc();
        host.command("0010", "00");
        host.ask(reject(2, "0204"), Peer.ACC);
        getChallenged(host);
        host.ask(reject(1, "0204"), Peer.ACC);
        host.ask(reply(1, R1, GY, ""), Peer.ACC);
        host.expectRequest(success(1, ""));
        assertThat(host.outcome()).isEqualTo("00");
    }

    /** The offer is that of the first release's built-in host, which logs out if it gets an AUTH_Negotiate. */
    @Test
    void theFirstReleasesHostIsAskedToRestartInstead() {
        algorithms = new Algorithms(List.of(ChapHash.SHA_1), List.of(DhGroup.DH_1024));
        String offer = message(
                "0b",
                68,
                1,
                "0001 0008 " + HOST_NAME + " 00000001 00000030 00000001"
                        + " 0001 0005 00000009 00000008 00000007 00000006 00000005"
                        + " 0002 0004 00000004 00000003 00000001 00000000");
        portLogin(host);
        converse(host, offer, CHALLENGE);
        converse(host, reply(1, R1, GY, ""), success(1, ""));
        host.processLogin(Peer.LINUX);
        assertThat(host.run("00")).startsWith("6/29");

        script.loopUp(0xEF);
        host.authenticate();
        host.expectRequest(RESTART);
        host.reply(Peer.ACC);
        host.command("0010", "00");
        script.after(4);
        host.expectRequest(RESTART);
        host.reply(Peer.ACC);
        converse(host, offer, CHALLENGE);
        host.ask(reply(1, R1, GY, ""), Peer.ACC);
        host.expectRequest(success(1, ""));
        assertThat(host.outcome()).isEqualTo("00");
    }

    /** Plays the Emulex driver as the responder up to the library's DHCHAP_Reply, in transaction 2. */
    private void challengeTheLibrary(String response) {
        logInOneWay();
        lipAndAdisc();
        host.command("0010", "00");
        converse(host, Vectors.challenge(2, HOST_NAME, GY).replace("11*20", "33*20"), reply(2, response, GX, "11*20"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void afterALipTheLibraryBeginsAndCommandsWaitForTheHostsResponse(boolean hasSecret) {
        secrets = new Secrets(Vectors.HOST, hasSecret ? Vectors.LIBRARY : null);
        challengeTheLibrary(hasSecret ? Vectors.LIBRARY_TO_C2 : Vectors.EMPTY_TO_C2);
        converse(host, success(2, Vectors.HOST_TO_C1), success(2, ""));
        assertThat(host.outcome()).isEqualTo("00");
        assertThat(port.logins().find(1).authentication()).isEqualTo(Authentication.ONE_WAY);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", R1, Vectors.LIBRARY_TO_C2})
    void aMissingOldOrReflectedResponseEndsTheLogin(String response) {
        challengeTheLibrary(Vectors.LIBRARY_TO_C2);
        host.ask(success(2, response), Peer.ACC);
        host.expectRequest(reject(2, "0105"));
        host.expectLogo();
    }

    /** As emlxs_hash_get_R2 makes it for a port that is not the fabric. */
    @Test
    void aResponseWithTheLibrarysSecretProvesNothingButDrawsNoReject() {
        challengeTheLibrary(Vectors.LIBRARY_TO_C2);
        host.ask(success(2, Vectors.LIBRARY_TO_C1), Peer.ACC);
        host.expectLogo();
        host.reply(Peer.ACC);
        assertThat(statistics.refusals.get(Refusal.OWN_SECRET)).isEqualTo(1);
        logInOneWay();
    }

    @Test
    void aWeakerHashOrGroupThanBeforeGetsNoResponse() {
        logInOneWay();
        lipAndAdisc();
        host.ask(
                message("10", 44, 2, "0001 0008 " + HOST_NAME + " 00000005 00000000 00000010 33*16 00000000"),
                Peer.ACC);
        host.expectRequest(reject(2, "0106"));
        host.expectLogo();
    }

    @Test
    void theRightNamesInAdiscAreNotEnough() {
        logInOneWay();
        lipAndAdisc();
        host.command("0010", "00");
        host.request(PRLI);
        for (int asked = 0; asked < 4; asked++) {
            script.after(4);
            host.expectRequest(ASKS_AGAIN);
            host.reply(Peer.ACC);
        }
        script.after(4);
        host.expectLogo();
    }

    @Test
    void whatAnImpostorSentDoesNotRunWhenTheTrueHostIsBack() {
        logInOneWay();
        lipAndAdisc();
        host.command("0010", "00");
        lipAndAdisc();
        getChallenged(host);
        converse(host, reply(1, R1, GY, ""), success(1, ""));
        script.expectNothing();
    }

    @Test
    void halfATransactionDoesNotOutliveALip() {
        portLogin(host);
        getChallenged(host);
        converse(host, reply(1, R1, GY, "33*20"), success(1, R2));
        script.loopUp(0xEF);
        host.authenticate();
        host.ask(success(1, ""), Peer.ACC);
        host.request(PRLI);
        script.expectNothing();
        assertThat(port.logins().find(1).isAdmitted()).isFalse();
    }

    @Test
    void onlyTheFabricsRscnCallsForANewTransaction() {
        logInOneWay();
        other.ask("61040008 00000001", Peer.ACC);
        script.peer(PortId.FABRIC_CONTROLLER).ask("61040008 00000002", Peer.ACC);
        assertThat(host.run("00")).isEqualTo("00");

        script.peer(PortId.FABRIC_CONTROLLER).ask("61040008 00000001", Peer.ACC);
        host.expectRequest(ASKS_AGAIN);
        host.command("0010", "00");
    }

    @Test
    void aMaskedHostCannotLogOthersOutOrResetTheLoop() {
        logInOneWay();
        host.ask("24100014 08001000 00*12", "01000000 00092c00");
        host.ask("70000000 0000ffef", "01000000 00092c00");
    }

    @Test
    void aHostThatAnswersNothingCannotFillTheExchangeTable() {
        portLogin(host);
        for (int unanswered = 0; unanswered < 6; unanswered++) {
            host.ask(negotiate(HOST_NAME, 1, 6, 1), Peer.ACC);
            host.expectRequest("900010.*");
        }
        host.ask(negotiate(HOST_NAME, 1, 6, 1), Peer.ACC);
        host.ask(RESTART, Peer.ACC);
        assertThat(port.exchanges().size()).isEqualTo(6);

        host.reply(Peer.ACC);
        converse(host, negotiate(HOST_NAME, 1, 6, 1), "900010.*");
    }

    @Test
    void aResultForAnEarlierLoginAdmitsNobody() {
        portLogin(host);
        getChallenged(host);
        holdsJobs = true;
        host.ask(reply(1, R1, GY, ""), Peer.ACC);
        // The verdict is now on its way to the port thread, and the PLOGI overtakes it.
        heldJobs.remove().run();
        portLogin(host);
        expectShutOut(host);
    }

    @Test
    void aFloodOfOffersIsBoundedAndOnlyTheLastIsCalculated() {
        portLogin(host);
        holdsJobs = true;
        for (int offer = 0; offer < Calculator.MAX_JOBS; offer++) {
            host.ask(negotiate(HOST_NAME, 1, 6, 1), Peer.ACC);
        }
        host.ask(negotiate(HOST_NAME, 1, 6, 1), "01000000 00050000");

        heldJobs.forEach(Runnable::run);
        script.scheduler.settle();
        host.expectRequest(CHALLENGE);
    }
}
