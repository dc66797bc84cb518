
<?xml version="1.0" encoding="UTF-8"?>
<edgarSubmission xmlns="http://www.sec.gov/edgar/schedule13g">
  <schemaVersion>X0202</schemaVersion>
  <headerData>
    <submissionType>SCHEDULE 13G</submissionType>
    <filerInfo><filer><filerCredentials><cik>9900000004</cik></filerCredentials></filer></filerInfo>
  </headerData>
  <formData>
    <coverPageHeader>
      <securitiesClassTitle>Class A Common Stock</securitiesClassTitle>
      <eventDateRequiresFilingThisStatement>03/31/2025</eventDateRequiresFilingThisStatement>
      <issuerInfo>
        <issuerCik>9900000001</issuerCik>
        <issuerName>Example Corp</issuerName>
        <issuerCusips><issuerCusipNumber>99999X101</issuerCusipNumber></issuerCusips>
      </issuerInfo>
    </coverPageHeader>
    <coverPageHeaderReportingPersonDetails>
      <reportingPersonName>Specimen Advisers LP</reportingPersonName>
      <reportingPersonBeneficiallyOwnedNumberOfShares>
        <soleVotingPower>600000.00</soleVotingPower>
        <soleDispositivePower>600000.00</soleDispositivePower>
      </reportingPersonBeneficiallyOwnedNumberOfShares>
      <reportingPersonBeneficiallyOwnedAggregateNumberOfShares>600000.00</reportingPersonBeneficiallyOwnedAggregateNumberOfShares>
      <classPercent>5.9</classPercent>
      <typeOfReportingPerson>IA</typeOfReportingPerson>
      <comments>Includes 100,000 shares under warrants.</comments>
    </coverPageHeaderReportingPersonDetails>
    <signatureInformation><signatureDetails><date>04/07/2025</date></signatureDetails></signatureInformation>
  </formData>
</edgarSubmission>
