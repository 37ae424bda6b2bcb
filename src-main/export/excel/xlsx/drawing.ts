import { declaration, escapedXml, relationshipNamespace, schemas } from './markup'

/** It stands at the left of a row, counted from 0. Its size is in pixels, 96 to the inch. */
export interface Picture {
  png: Uint8Array
  description: string
  row: number
  width: number
  height: number
}

const unitsInPixel = 9525

/** The pictures of one sheet. The first has the relationship rId1. */
export function drawingXml(pictures: readonly Picture[]): string {
  const anchors = pictures.map(({ description, row, width, height }, k) => {
    const size = `cx="${Math.round(width * unitsInPixel)}" cy="${Math.round(height * unitsInPixel)}"`
    return (
      '<xdr:oneCellAnchor><xdr:from><xdr:col>0</xdr:col><xdr:colOff>0</xdr:colOff>' +
      `<xdr:row>${row}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext ${size}/>` +
      `<xdr:pic><xdr:nvPicPr><xdr:cNvPr id="${k + 2}" name="Picture ${k + 1}" descr="${escapedXml(description)}"/>` +
      '<xdr:cNvPicPr><a:picLocks noChangeAspect="1"/></xdr:cNvPicPr></xdr:nvPicPr>' +
      `<xdr:blipFill><a:blip r:embed="rId${k + 1}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>` +
      `<xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext ${size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></xdr:spPr>` +
      '</xdr:pic><xdr:clientData/></xdr:oneCellAnchor>'
    )
  })
  return (
    `${declaration}<xdr:wsDr xmlns:xdr="${schemas}/drawingml/2006/spreadsheetDrawing" ` +
    `xmlns:a="${schemas}/drawingml/2006/main" xmlns:r="${relationshipNamespace}">${anchors.join('')}</xdr:wsDr>`
  )
}
