package org.tapeloop.fc.script;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.tapeloop.fc.fabric.Hex;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;

/**
 * Another port in a {@link Script}, which uses none of the stack's encoders. A header is written as {@code R_CTL TYPE
 * F_CTL SEQ_ID SEQ_CNT OX_ID RX_ID}, then the parameter unless it is zero. A leading {@code n} means SOFn3.
 */
public final class Peer {
    /** What an initiator offers in PRLI: with task retry identifiers, as Linux does, without FCP_CONF, and nothing. */
    public static final String FULL = "000003e2";

    public static final String LINUX = "000001a2";
    public static final String NO_CONF = "00000122";
    public static final String NO_RETRY = "00000022";

    public static final String ACC = "02000000";
    public static final String ANY_LOGIN_ACC = "02000000 ..*112";
    public static final String GOOD = "00*24";
    public static final String GOOD_CONFIRM = "00*10 1000 00*12";
    public static final String NO_SUCH_EXCHANGE = "01000000 00031700";
    public static final String MAY_HAVE_RUN = "01000000 00092a00";

    public final int id;

    /** Its port name, then its node name. */
    public String names;

    /** The parameter of its commands, RECs and SRRs. */
    public int retryId;

    private final Script script;

    Peer(Script script, int id) {
        this.script = script;
        this.id = id;
        names = "2000000000%06x 1000000000%06x".formatted(id, id);
    }

    public void send(String header, String payload) {
        String[] fields = fields(header);
        script.inject(
                header.startsWith("n") ? Sof.N3 : Sof.I3,
                "%s%06x 00%06x %s%s %s00 %s %s %s %s"
                        .formatted(
                                fields[0],
                                script.portId,
                                id,
                                fields[1],
                                fields[2],
                                fields[3],
                                fields[4],
                                fields[5],
                                fields[6],
                                fields[7]),
                payload);
    }

    public FrameHeader expect(String header, String payload) {
        assertThat(script.sent).as("the frame %s", header).isNotEmpty();
        Script.Sent frame = script.sent.remove();
        FrameHeader got = frame.header();
        script.match(
                "header (the payload is " + frame.payload() + ")",
                "%02x %02x %06x %02x %04x %04x %04x %08x"
                        .formatted(
                                got.rCtl(),
                                got.type(),
                                got.fCtl(),
                                got.seqId(),
                                got.seqCnt(),
                                got.oxId(),
                                got.rxId(),
                                got.parameter()),
                String.join(" ", fields(header)));
        script.match("payload", frame.payload(), payload);
        assertThat(List.of(got.dId(), got.sId(), got.csCtl(), got.dfCtl()))
                .as("D_ID, S_ID, CS_CTL and DF_CTL")
                .containsExactly(id, script.portId, 0, 0);
        assertThat(frame.sof()).isEqualTo(header.startsWith("n") ? Sof.N3 : Sof.I3);
        assertThat(frame.eof()).isEqualTo(got.has(FCtl.END_SEQUENCE) ? Eof.T : Eof.N);
        return got;
    }

    private static String[] fields(String header) {
        return Arrays.copyOf((header.replaceFirst("^n ", "") + " 00000000").split(" ", -1), 8);
    }

    /** Sends an extended link service. */
    public void request(String payload) {
        send("22 01 290000 00 0000 7000 ffff", payload);
    }

    public void ask(String request, String reply) {
        request(request);
        expectReply(reply);
    }

    public void expectReply(String reply) {
        expect("23 01 990000 .. 0000 7000 ....", reply);
    }

    /** Expects an extended link service, which {@link #reply} answers. */
    public void expectRequest(String payload) {
        expect("22 01 290000 .. 0000 ?els ffff", payload);
    }

    public void reply(String payload) {
        send("23 01 990000 00 0000 $els 0001", payload);
    }

    public void expectLogo() {
        expectRequest("05000000 %08x ..*8".formatted(script.portId));
    }

    /** The payload of PLOGI (03), PDISC (50) or their accept (02). */
    public String login(String command, int receiveBytes) {
        return "%s000000 2020 000a 8000 %04x 00ff 001f 000007d0 %s 00*32 8000 0000 0000 %04x 00ff 0000 0001 0000 00*32"
                .formatted(command, receiveBytes, names, receiveBytes);
    }

    /** The payload of ADISC (52) or its accept (02). */
    public String adisc(String command) {
        return "%s000000 00000000 %s %08x".formatted(command, names, id);
    }

    public void authenticate() {
        ask(adisc("52"), "02000000 ..*24");
    }

    public void portLogin(int receiveBytes) {
        ask(login("03", receiveBytes), ANY_LOGIN_ACC);
    }

    public void processLogin(String options) {
        ask("20100014 08002000 00*8 " + options, "02100014 08002100 00*8 ..*4");
    }

    /** Logs in with frames of 256 bytes, and takes the unit attention of LUN 0. */
    public Peer logIn(String options) {
        portLogin(256);
        processLogin(options);
        assertThat(run("00")).startsWith("6/29");
        return this;
    }

    /** FCP_CMND for LUN 0. The direction is 1 for a write and 2 for a read. */
    public void command(String oxId, String cdb, int direction, int length) {
        commandUnit(oxId, "00*8 000000%02x %s %08x".formatted(direction, cdb(cdb), length));
    }

    public void command(String oxId, String cdb) {
        command(oxId, cdb, 0, 0);
    }

    public void commandUnit(String oxId, String payload) {
        send("06 08 290000 00 0000 %s ffff %08x".formatted(oxId, retryId), payload);
    }

    public static String cdb(String start) {
        String digits = Hex.plain(start);
        return digits + "0".repeat(32 - digits.length());
    }

    /** Task management, and the response code that it must get. */
    public void manage(int lun, String flags, String responseCode) {
        commandUnit("7100", "00%02x 00*6 0000%s00 00*20".formatted(lun, flags));
        expect("07 08 990000 .. 0000 7100 ....", "00*10 0100 00*8 00000008 000000" + responseCode + " 00*4");
    }

    /** Runs a command that moves no data and no medium, and returns its status, or its sense as {@code 6/29/00}. */
    public String run(String cdb) {
        command("7200", cdb);
        return outcome();
    }

    /** As {@link #run}, with a parameter list. */
    public String run(String cdb, String parameters) {
        int length = script.expand(parameters).length() / 2;
        command("7200", cdb, 1, length);
        expect("05 08 890000 .. 0000 7200 ?run", "00000000 %08x 00000000".formatted(length));
        send("01 08 090008 01 0000 7200 $run", parameters);
        return outcome();
    }

    /** Takes the next frame for a response, or else says which request came in its place. */
    public String outcome() {
        Script.Sent frame = script.sent.remove();
        String payload = frame.payload();
        if (frame.header().rCtl() == RCtl.ELS_REQUEST) {
            script.sent.addFirst(frame);
            expectRequest(".*");
            reply(ACC);
            return payload.startsWith("05") ? "LOGO" : payload.startsWith("21") ? "PRLO" : payload;
        }
        assertThat(frame.header().rCtl()).isEqualTo(RCtl.COMMAND_STATUS);
        return payload.startsWith("02", 22)
                ? "%s/%s/%s".formatted(payload.charAt(53), payload.substring(72, 74), payload.substring(74, 76))
                : payload.substring(22, 24);
    }

    /** REC for one of its own exchanges, named as {@code OX_ID RX_ID}. */
    public void rec(String exchange, String reply) {
        send("22 01 290000 00 0000 7000 ffff %08x".formatted(retryId), "13000000 %08x %s".formatted(id, exchange));
        expectReply(reply);
    }

    /** The accept of a REC: E_STAT is c0 while the target works, 80 while it waits, and a0 once it has answered. */
    public String status(String exchange, int bytes, String eStat) {
        return "02000000 %s %08x %08x %08x %s000000".formatted(exchange, id, script.portId, bytes, eStat);
    }

    public void srr(String exchange, int offset, String rCtl, String reply) {
        send(
                "32 08 290000 00 0000 7001 ffff %08x".formatted(retryId),
                "14000000 %s %08x %s000000".formatted(exchange, offset, rCtl));
        expect("33 08 990000 .. 0000 7001 ....", reply);
    }

    public void confirm(String exchange) {
        send("03 08 190000 09 0000 " + exchange, "");
    }

    /** ABTS, which must be accepted. */
    public void abort(String exchange) {
        send("81 00 090000 09 0000 " + exchange, "");
        expect("84 00 990000 .. 0000 " + exchange, "00000000 " + exchange + " 0000 ffff");
    }
}
