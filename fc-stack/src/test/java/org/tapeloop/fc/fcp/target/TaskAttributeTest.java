package org.tapeloop.fc.fcp.target;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.TargetRig;

/** LUN 0 takes every task attribute, as an LTO drive does. LUN 1 does not, like a changer behind that drive's port. */
class TaskAttributeTest extends TargetRig {
    private static final int SIMPLE = 0;
    private static final int HEAD_OF_QUEUE = 1;
    private static final int ORDERED = 2;

    @BeforeEach
    void logIn() {
        unit.rules.takeEveryAttribute();
        host.logIn(Peer.NO_CONF);
        other.logIn(Peer.NO_CONF);
    }

    private static void send(Peer from, int oxId, int lun, int attribute, String cdb) {
        from.commandUnit(
                "%04x".formatted(oxId), "00%02x 00*6 00%02x0000 %s 00000000".formatted(lun, attribute, Peer.cdb(cdb)));
    }

    private static void expectGood(Peer to, int... oxIds) {
        for (int oxId : oxIds) {
            to.expect("07 08 990000 .. 0000 %04x ....".formatted(oxId), Peer.GOOD);
        }
    }

    @Test
    void anOrderedTaskRunsAfterTheOlderOnesAndBeforeTheYoungerOnesOfEveryHost() {
        send(other, 1, 0, SIMPLE, "a5 01");
        send(other, 2, 0, SIMPLE, "00");
        send(host, 3, 0, ORDERED, "a5 01");
        send(other, 4, 0, SIMPLE, "00");
        script.after(1);
        expectGood(other, 1, 2);
        script.after(1);
        expectGood(host, 3);
        expectGood(other, 4);
    }

    @Test
    void headOfQueueTasksGoFirstTheNewestOfThemFirstButInterruptNothing() {
        send(host, 1, 0, SIMPLE, "a5 01");
        send(host, 2, 0, ORDERED, "00");
        send(host, 3, 0, SIMPLE, "00");
        send(host, 4, 0, HEAD_OF_QUEUE, "00");
        send(host, 5, 0, HEAD_OF_QUEUE, "00");
        script.after(1);
        expectGood(host, 1, 5, 4, 2, 3);
    }

    @Test
    void inquiryPassesTheQueueUnlessItIsOrdered() {
        send(host, 1, 0, ORDERED, "a5 01");
        send(host, 2, 0, ORDERED, "12");
        send(host, 3, 0, SIMPLE, "12");
        expectGood(host, 3);
        script.after(1);
        expectGood(host, 1, 2);
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "1, 2", "0, 3", "0, 4", "0, 6", "0, 7"})
    void anotherUnitAcaAndTheReservedCodesGetResponseCode2(int lun, int attribute) {
        send(host, 1, lun, attribute, "a5");
        host.expect("07 08 990000 .. 0000 0001 ....", "00*10 0302 ..*8 00000008 00000002 .*");
        assertThat(unit.moves + secondUnit.moves).isZero();
    }

    @Test
    void anAbsentUnitSaysSoToAnOrderedTask() {
        send(host, 1, 7, ORDERED, "00");
        assertThat(host.outcome()).isEqualTo("5/25/00");
    }
}
