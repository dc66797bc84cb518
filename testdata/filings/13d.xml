<?xml version="1.0" encoding="UTF-8"?>
<edgarSubmission xmlns="http://www.sec.gov/edgar/schedule13D">
  <headerData>
    <submissionType>SCHEDULE 13D</submissionType>
    <filerInfo><filer><filerCredentials><cik>9900000002</cik></filerCredentials></filer></filerInfo>
  </headerData>
  <formData>
    <coverPageHeader>
      <securitiesClassTitle>Class A Common Stock, par value $0.01</securitiesClassTitle>
      <dateOfEvent>03/04/2025</dateOfEvent>
      <issuerInfo><issuerCIK>9900000001</issuerCIK><issuerCUSIP>99999X101</issuerCUSIP><issuerName>Example Corp</issuerName></issuerInfo>
    </coverPageHeader>
    <reportingPersons>
      <reportingPersonInfo>
        <reportingPersonCIK>9900000002</reportingPersonCIK>
        <reportingPersonName>Sample Holdings, L.L.C.</reportingPersonName>
        <soleDispositivePower>0</soleDispositivePower>
        <sharedDispositivePower>1000000</sharedDispositivePower>
        <aggregateAmountOwned>1000000</aggregateAmountOwned>
        <percentOfClass>10.0</percentOfClass>
        <typeOfReportingPerson>CO</typeOfReportingPerson>
        <commentContent>Based on 10,000,000 shares outstanding.</commentContent>
      </reportingPersonInfo>
      <reportingPersonInfo>
        <reportingPersonCIK>9900000003</reportingPersonCIK>
        <reportingPersonName>Pat Sample</reportingPersonName>
        <soleDispositivePower>200000.5</soleDispositivePower>
        <sharedDispositivePower>1000000</sharedDispositivePower>
        <aggregateAmountOwned>1200000.5</aggregateAmountOwned>
        <percentOfClass>12.0</percentOfClass>
        <typeOfReportingPerson>IN</typeOfReportingPerson>
      </reportingPersonInfo>
    </reportingPersons>
    <signatureInfo><signaturePerson><signatureDetails><date>03/10/2025</date></signatureDetails></signaturePerson></signatureInfo>
  </formData>
</edgarSubmission>
