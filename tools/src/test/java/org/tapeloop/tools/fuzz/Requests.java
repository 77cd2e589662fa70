package org.tapeloop.tools.fuzz;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.gs.CtMessage;
import org.tapeloop.fc.gs.NameServerCommand;
import org.tapeloop.scsi.field.Bytes;

/** Steps for the seeds: link events, and requests that our own ports never make. */
final class Requests {
    private Requests() {}

    static Step link(int channel, int event, int argument) {
        return Step.of(Step.Action.LINK, channel, event, argument);
    }

    static Step linkService(int from, int to, ByteBuf payload) {
        return request(RCtl.ELS_REQUEST, FcType.ELS, from, to, payload);
    }

    static Step nameServer(int from, NameServerCommand command, ByteBuf body) {
        return request(RCtl.UNSOLICITED_CONTROL, FcType.CT, from, PortId.DIRECTORY_SERVER, command.request(body));
    }

    static Step fdmi(int from, int code, String body) {
        CtMessage message = new CtMessage(CtMessage.FDMI, code, 0, 0, 0, Unpooled.wrappedBuffer(Bytes.hex(body)));
        return request(RCtl.UNSOLICITED_CONTROL, FcType.CT, from, PortId.MANAGEMENT_SERVER, message.encode());
    }

    private static Step request(int rCtl, int type, int from, int to, ByteBuf payload) {
        int fCtl = FCtl.FIRST_SEQUENCE | FCtl.END_SEQUENCE | FCtl.SEQUENCE_INITIATIVE;
        FrameHeader header = new FrameHeader(rCtl, to, 0, from, type, fCtl, 0, 0, 0, 0x7000, FrameHeader.UNASSIGNED, 0);
        return Frames.toStep(0, new Frame(Sof.I3, header, payload, Eof.T));
    }

    static ByteBuf login(ElsCommand command, Wwn portName, Wwn nodeName) {
        return new LoginParameters(
                        new LoginParameters.Common(0x2020, 16, 0, 2048, 0, 2000),
                        portName,
                        nodeName,
                        new LoginParameters.Class3(LoginParameters.Class3.VALID, 0, 2048, 255, 1))
                .encode(command);
    }
}
