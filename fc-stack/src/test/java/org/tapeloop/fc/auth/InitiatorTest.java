package org.tapeloop.fc.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.fc.auth.Vectors.GX;
import static org.tapeloop.fc.auth.Vectors.GY;
import static org.tapeloop.fc.auth.Vectors.R1;
import static org.tapeloop.fc.auth.Vectors.R2;
import static org.tapeloop.fc.auth.Vectors.challenge;
import static org.tapeloop.fc.auth.Vectors.reject;
import static org.tapeloop.fc.auth.Vectors.success;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.Authentication;
import org.tapeloop.fc.port.Gate;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.Script;
import org.tapeloop.fc.statistics.PortStatistics;

/** The built-in host against a scripted target, in literal bytes. */
class InitiatorTest {
    private static final String TAPE_NAME = "20000000000000ef";
    private static final String PRLI = "20100014 08002000 00*8 " + Peer.FULL;

    private final Script script = new Script();
    private final Peer tape = script.peer(0xEF);
    private LocalPort port;
    private FcpInitiator initiator;

    private void logIn(Secret ofLibrary, boolean targetAsks) {
        PortIdentity identity = new PortIdentity("host", new Wwn(0x2000000000000001L), new Wwn(1), "HOST", "host");
        Calculator calculator = new Calculator(script.scheduler.worker(), Vectors.dice(0x33, 0x44));
        Gate gate = Gate.authenticating(new Secrets(Vectors.HOST, ofLibrary), calculator);
        port = new LocalPort(identity, script, script.scheduler, new PortStatistics(), false, gate);
        initiator = new FcpInitiator(port, script.allocator, FcpInitiator.FULL_RECOVERY);
        port.start(initiator);
        script.loopUp(0x01, 0x01, 0xEF);
        tape.expectRequest("52.*");
        tape.ask("05000000 000000ef " + TAPE_NAME, Peer.ACC);
        tape.expectRequest("03000000 0909 0000 8820 ..*106");
        tape.reply(targetAsks ? Vectors.secured(tape.login("02", 2048)) : tape.login("02", 2048));
    }

    private void accept(String expected) {
        tape.expectRequest(expected);
        tape.reply(Peer.ACC);
    }

    private void acceptOffer(int transaction) {
        accept(Vectors.message("0b", 68, transaction, """
                0001 0008 2000000000000001 00000001 00000030 00000001 \
                0001 0005 00000009 00000007 00000008 00000006 00000005 0002 0004 00000004 00000003 00000001 00000000"""));
    }

    private void runToReply(Secret ofLibrary) {
        logIn(ofLibrary, true);
        acceptOffer(1);
        tape.ask(challenge(1, TAPE_NAME, GX), Peer.ACC);
        accept(Vectors.reply(1, R1, GY, ofLibrary == null ? "" : "33*20"));
    }

    private void expectGivingUp(String why) {
        tape.expectLogo();
        tape.reply(Peer.ACC);
        script.after(60);
        assertThat(initiator.isSettled()).isTrue();
        assertThat(initiator.targets()).isEmpty();
        assertThat(port.security().failures()).singleElement().asString().contains(why);
    }

    @AfterEach
    void nothingElseWasSent() {
        script.expectNothing();
        port.stop();
        assertThat(script.allocator.bytesInUse()).isZero();
    }

    @Test
    void oneWay() {
        runToReply(null);
        tape.ask(success(1, ""), Peer.ACC);
        tape.expectRequest(PRLI);
    }

    @Test
    void mutualAndAgainWhenTheFabricNamesTheTarget() {
        runToReply(Vectors.LIBRARY);
        tape.ask(success(1, R2), Peer.ACC);
        accept(success(1, ""));
        tape.expectRequest(PRLI);
        tape.reply("02100014 08002100 00*8 00000012");

        script.peer(PortId.FABRIC_CONTROLLER).ask("61040008 000000ef", Peer.ACC);
        tape.expectRequest("90000b01 00000044 00000002 .*");
        tape.expectRequest("52.*");
        assertThat(port.logins().find(0xEF).isSuspended()).isTrue();
    }

    private static String libraryOffer(int transaction) {
        return Vectors.message(
                "0b",
                40,
                transaction,
                "0001 0008 " + TAPE_NAME + " 00000001 00000014 00000001 0001 0001 00000006 0002 0001 00000001");
    }

    /** Logs in, and is then the responder in transaction 2 up to the library's DHCHAP_Reply. */
    private void beAskedAgain(Secret ofLibrary, String response) {
        runToReply(ofLibrary);
        tape.ask(success(1, ofLibrary == null ? "" : R2), Peer.ACC);
        if (ofLibrary != null) {
            accept(success(1, ""));
        }
        tape.expectRequest(PRLI);
        tape.reply("02100014 08002100 00*8 00000012");
        tape.ask(libraryOffer(2), Peer.ACC);
        accept(challenge(2, "2000000000000001", GY).replace("11*20", "33*20"));
        tape.ask(Vectors.reply(2, response, GX, "11*20"), Peer.ACC);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void itRespondsWhenTheTargetBeginsATransaction(boolean mutual) {
        beAskedAgain(mutual ? Vectors.LIBRARY : null, mutual ? Vectors.LIBRARY_TO_C2 : Vectors.EMPTY_TO_C2);
        accept(success(2, Vectors.HOST_TO_C1));
        tape.ask(success(2, ""), Peer.ACC);
        script.after(60);
        assertThat(port.logins().find(0xEF).authentication())
                .isEqualTo(mutual ? Authentication.MUTUAL : Authentication.ONE_WAY);
    }

    @Test
    void aTargetThatBeginsMustStillProveItselfFirst() {
        beAskedAgain(Vectors.LIBRARY, Vectors.EMPTY_TO_C2);
        tape.expectRequest(reject(2, "0105"));
        tape.expectLogo();
        tape.expectRequest("03.*");
    }

    @Test
    void itBeginsItselfIfTheTargetsTransactionStalls() {
        beAskedAgain(null, Vectors.EMPTY_TO_C2);
        accept(success(2, Vectors.HOST_TO_C1));
        script.after(4);
        acceptOffer(3);
    }

    @Test
    void itsOwnTransactionGoesOnIfBothEndsBegin() {
        logIn(null, true);
        acceptOffer(1);
        tape.ask(libraryOffer(7), Peer.ACC);
        accept(reject(7, "0204"));
        tape.ask(challenge(1, TAPE_NAME, GX), Peer.ACC);
        accept(Vectors.reply(1, R1, GY, ""));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", R1})
    void aMissingOrReflectedResponseIsRejected(String response) {
        runToReply(Vectors.LIBRARY);
        tape.ask(success(1, response), Peer.ACC);
        tape.expectRequest(reject(1, "0105"));
        expectGivingUp("another secret");
    }

    @Test
    void aTargetCannotSkipItsChallenge() {
        logIn(Vectors.LIBRARY, true);
        acceptOffer(1);
        tape.ask(success(1, ""), Peer.ACC);
        tape.expectRequest(reject(1, "0107"));
        expectGivingUp("out of turn");
    }

    @ParameterizedTest
    @CsvSource({TAPE_NAME + ", 00*127 01", "2000000000000001, " + GX})
    void aDegenerateValueOrAnotherNameGetsNoResponse(String name, String dhValue) {
        logIn(null, true);
        acceptOffer(1);
        tape.ask(challenge(1, name, dhValue), Peer.ACC);
        tape.expectRequest(reject(1, "0106"));
        expectGivingUp("unsafe");
    }

    @Test
    void itBeginsAgainUntilItsTimeIsUp() {
        logIn(null, true);
        for (int transaction = 1; transaction <= 5; transaction++) {
            acceptOffer(transaction);
            script.after(4);
        }
        expectGivingUp("in time");
    }

    @Test
    void aTargetThatDoesNotAskWillDoForOneWay() {
        logIn(null, false);
        tape.expectRequest(PRLI);
    }

    @Test
    void aTargetThatDoesNotAskWillNotDoForMutual() {
        logIn(Vectors.LIBRARY, false);
        script.after(60);
        assertThat(port.logins().all()).isEmpty();
        assertThat(port.security().failures()).singleElement().asString().contains("does not offer DH-CHAP");
    }
}
